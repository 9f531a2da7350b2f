import { Shape, Color } from './lib';
export const result: Shape | Color = Color.Red;

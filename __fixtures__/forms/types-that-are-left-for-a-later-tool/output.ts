import { Color } from "./lib/shape";
import type { Shape } from './lib';
export const result: Shape | Color = Color.Red;

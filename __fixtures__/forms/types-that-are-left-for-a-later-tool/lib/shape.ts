export interface Shape { size: number }
export enum Color { Red = 'red' }

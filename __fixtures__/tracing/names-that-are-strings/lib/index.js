export { add as 'a "quoted" $& \\ name' } from './math';
export * from "./größe's $1";

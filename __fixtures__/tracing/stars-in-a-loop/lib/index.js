export * from './math';
export * from './back';

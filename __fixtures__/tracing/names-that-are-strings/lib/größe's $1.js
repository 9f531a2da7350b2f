const value = 4;
export { value as '名前 two' };

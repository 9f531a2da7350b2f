export function twice(n) {
  return this.add(n, n);
}

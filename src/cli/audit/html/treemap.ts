interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A box for each weight, with an area in proportion. It runs in the page, so it uses nothing from outside itself. */
export function layOut(weights: number[], box: Box): Box[] {
  if (weights.length <= 1) return weights.map(() => box);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  let [count, part] = [1, weights[0] as number];
  while (count < weights.length - 1 && part + (weights[count] as number) / 2 < total / 2)
    part += weights[count++] as number;
  const { x, y, width, height } = box;
  const [across, down] = [(width * part) / total, (height * part) / total];
  const [first, second] =
    width > height
      ? [
          { ...box, width: across },
          { ...box, x: x + across, width: width - across },
        ]
      : [
          { ...box, height: down },
          { ...box, y: y + down, height: height - down },
        ];
  return [...layOut(weights.slice(0, count), first), ...layOut(weights.slice(count), second)];
}

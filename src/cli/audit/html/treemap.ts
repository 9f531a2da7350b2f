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
  // The first `count` weights come nearest to half of the total. They get one side of a cut across the longer edge.
  let count = 1;
  let part = weights[0] as number;
  for (const weight of weights.slice(1, -1)) {
    if (part + weight / 2 >= total / 2) break;
    part += weight;
    count++;
  }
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

import type { ShowPath } from '../core/messages/verdicts';
import type { ChainStep, Reading, ReasonToRun } from './reason';

/**
 * The start of the one line about a narrowed run. The host adds how to run them all. `reasons` has an item for each test
 * file that runs, which is undefined where the host's own choice stands.
 */
export function describeSelection(reasons: (ReasonToRun | undefined)[], relatedCount: number): string {
  const start = `${reasons.length} of ${relatedCount} related test ${relatedCount === 1 ? 'file' : 'files'}`;
  const kinds = reasons.map((reason) => reason?.kind);
  if (kinds.every((kind) => kind === 'loads')) return `${start} will load the change, which none reads`;
  const isCertain = kinds.every((kind) => kind === 'reads' || kind === 'ran' || kind === 'changed');
  const what = reasons.some((reason) => reason && 'readsPart' in reason && reason.readsPart)
    ? 'a changed file'
    : 'the change';
  return `${start} read ${what}${isCertain ? '' : ' or may depend on it'}`;
}

/** Why a test file runs, as the end of a sentence about it. */
export function describeReason(reason: ReasonToRun | undefined, show: ShowPath): string {
  switch (reason?.kind) {
    case undefined:
      return 'is in a project whose test files are not narrowed';
    case 'changed':
      return 'has changed, or its snapshot has';
    case 'failed':
      return 'failed last time';
    case 'reads':
      return describeReading(reason, show);
    case 'ran':
      if (reason.chain.length > 0) return describeReading(reason, show);
      return `ran ${show(reason.file)} last time`;
    case 'doubt': {
      const chain = reason.chain.length > 1 ? ` (${describeChain(reason.chain, show)})` : '';
      return `may depend on the change, as ${show(reason.file)} ${reason.cause}${chain}`;
    }
    case 'loads':
      return `loads ${show(reason.file)} with nothing skipped, so that an error at its top level shows`;
  }
}

function describeReading({ chain, readsPart }: Reading, show: ShowPath): string {
  const what = readsPart ? `${chain.at(-2)?.name}, one export of a changed file` : 'the change';
  return `reads ${what}: ${describeChain(chain, show)}`;
}

/** `cart.test.js > total from src/index.js > total from src/cart.js` */
function describeChain(chain: ChainStep[], show: ShowPath): string {
  const steps = chain.map(({ file }, index) => {
    if (index === 0) return show(file);
    return `${chain[index - 1]?.name ?? 'all'} from ${show(file)}`;
  });
  return steps.join(' > ');
}

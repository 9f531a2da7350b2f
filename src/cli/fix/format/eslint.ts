import { remember } from '../../../core/files/remember';
import type { Snapshot } from '../../../core/files/snapshot';
import { tryResolve } from '../../../core/files/try-resolve';
import { findHome } from '../../project/config-files';

/** One finding of a rule. */
export interface LintMessage {
  ruleId: string | null;
  message: string;
  line: number;
  fatal?: boolean;
}

/** What ESLint 7 to 10 have in common. */
interface Engine {
  isPathIgnored(file: string): Promise<boolean>;
  calculateConfigForFile(file: string): Promise<{ rules?: object } | undefined>;
  lintText(text: string, options: { filePath: string }): Promise<{ messages: LintMessage[]; output?: string }[]>;
}
type EngineClass = new (options: object) => Engine;

interface EslintPackage {
  ESLint: EngineClass;
  loadESLint?(options: { useFlatConfig: boolean }): Promise<EngineClass>;
}

/** The rules that a new import line can break. Running all rules would take as long as the project's whole lint. */
const ABOUT_IMPORTS = /import|sort-(?:named-)?exports|boundaries|no-restricted-(?:modules|syntax)|max-len|object-curly/;
/** These follow imports through the files on disk, which have not changed yet. */
const READS_OTHER_FILES = /no-cycle|unused|namespace|deprecated|\/(?:named|default|export)$/;

/** The project's own ESLint, with its rules about imports alone. */
export class Eslint {
  /** By the rules that each leaves out. */
  private readonly engines = new Map<string, Engine>();
  private fixedRules = new Set<string | null>();

  private constructor(
    private readonly installed: string,
    private readonly home: string,
    private readonly isFlat: boolean,
  ) {}

  /** The one for a file, if a folder above it configures one. `known` has those that were found for other files. */
  static find(file: string, files: Snapshot, known: Map<string, Eslint | undefined>): Eslint | undefined {
    const flat = findHome(file, { name: /^eslint\.config\./ }, files);
    const home = flat ?? findHome(file, { name: /^\.eslintrc/, key: 'eslintConfig' }, files);
    if (!home) return undefined;
    return remember(known, home, () => {
      const installed = tryResolve('eslint', home);
      return installed ? new Eslint(installed, home, !!flat) : undefined;
    });
  }

  /**
   * Applies the fixes of each rule that finds more in `after` than in `before`. The findings are those of the rules that
   * still do. Throws where ESLint does, or cannot parse the file.
   */
  async fix(file: string, before: string, after: string): Promise<{ text: string; findings: LintMessage[] }> {
    const engine = await this.engineFor(file);
    const lint = async (
      text: string,
      fixing: LintMessage[] = [],
    ): Promise<{ text: string; findings: LintMessage[] }> => {
      this.fixedRules = new Set(fixing.map(({ ruleId }) => ruleId));
      const [{ messages = [], output = text } = {}] = (await engine?.lintText(text, { filePath: file })) ?? [];
      const fatal = messages.find((finding) => finding.fatal);
      if (fatal) throw new Error(fatal.message);
      return { text: output, findings: messages.filter(({ ruleId }) => ruleId) };
    };
    const first = await lint(after);
    if (first.findings.length === 0) return first;

    const old = (await lint(before)).findings;
    const countIn = (all: LintMessage[], { ruleId }: LintMessage): number =>
      all.filter((one) => one.ruleId === ruleId).length;
    const grown = (all: LintMessage[]): LintMessage[] => all.filter((one) => countIn(all, one) > countIn(old, one));
    const { text, findings } = grown(first.findings).length > 0 ? await lint(after, grown(first.findings)) : first;
    return { text, findings: grown(findings) };
  }

  /** Undefined for a file that ESLint ignores, or has no rule about imports for. */
  private async engineFor(file: string): Promise<Engine | undefined> {
    const eslint = require(this.installed) as EslintPackage;
    const Class = (await eslint.loadESLint?.({ useFlatConfig: this.isFlat })) ?? eslint.ESLint;
    const plain = remember(this.engines, '', () => new Class({ cwd: this.home }));
    if (await plain.isPathIgnored(file)) return undefined;
    const rules = Object.keys((await plain.calculateConfigForFile(file))?.rules ?? {});
    const others = rules.filter((rule) => !ABOUT_IMPORTS.test(rule) || READS_OTHER_FILES.test(rule));
    if (others.length === rules.length) return undefined;
    // No rule that is left needs types, and typescript-eslint would compile the whole project to have them.
    const parserOptions = { project: null, projectService: false };
    const overrideConfig = {
      rules: Object.fromEntries(others.map((rule) => [rule, 'off'])),
      ...(this.isFlat ? { languageOptions: { parserOptions } } : { parserOptions }),
    };
    const fix = ({ ruleId }: LintMessage): boolean => this.fixedRules.has(ruleId);
    return remember(this.engines, `off: ${others}`, () => new Class({ cwd: this.home, overrideConfig, fix }));
  }
}

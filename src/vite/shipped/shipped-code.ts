import { remember } from '../../core/files/remember';
import type { Choices } from '../../core/settings/settings';
import type { FileEvent } from '../graphs';
import type { DevServer, Environment, PluginContext, Transformed } from '../vite-types';
import type { ShippedEnvironment } from './shipped-environment';

/** The plugin's work in the dev server, for each of Vite's environments. */
export class ShippedCode {
  private readonly environments = new Map<Environment, ShippedEnvironment>();
  private server?: DevServer;

  constructor(private readonly choices: Choices) {}

  serve(server: DevServer): void {
    this.server = server;
    this.environments.clear();
  }

  async transform(context: PluginContext, code: string, id: string, file: string): Promise<Transformed | undefined> {
    const { environment } = context;
    const { ShippedEnvironment } = require('./shipped-environment') as typeof import('./shipped-environment');
    const open = (): ShippedEnvironment => new ShippedEnvironment(environment, this.choices, this.server?.watcher);
    const resolve: PluginContext['resolve'] = (source, importer) => context.resolve(source, importer);
    return remember(this.environments, environment, open).transform(code, id, file, resolve);
  }

  async update(event: FileEvent, file: string): Promise<void> {
    if (this.server) await Promise.all([...this.environments.values()].map((one) => one.update(event, file)));
  }
}

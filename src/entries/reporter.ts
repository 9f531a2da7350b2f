import { Reporter } from '../hosts/reporter/reporter';

export = Reporter;

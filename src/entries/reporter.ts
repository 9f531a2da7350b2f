import { Reporter } from '../hosts/jest/reporter/reporter';

export = Reporter;

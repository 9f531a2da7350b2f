import { Reporter } from '../jest/reporter/reporter';

export = Reporter;

const { transpileModule } = require('typescript');

const compilerOptions = { module: 'commonjs', target: 'es2022', esModuleInterop: true };

exports.process = (text, fileName) => ({ code: transpileModule(text, { compilerOptions, fileName }).outputText });

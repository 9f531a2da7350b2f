// A Babel plugin. Each top-level function tells `probe-setup.js` that it was called, by its file and the offset of its body.
module.exports = ({ template, types }) => ({
  visitor: {
    Program(program, { filename }) {
      if (/[\\/](node_modules|test)[\\/]/.test(filename) || !/[\\/]packages[\\/]/.test(filename)) return;
      program.traverse({
        Function(path) {
          path.skip();
          const { body } = path.node;
          if (body.type !== 'BlockStatement' || path.isClassMethod({ kind: 'constructor' })) return;
          const id = types.stringLiteral(`${filename}:${body.start + 1}`);
          body.body.unshift(template.statement.ast`globalThis.calledFunctions?.add(${id});`);
        },
      });
    },
  },
});

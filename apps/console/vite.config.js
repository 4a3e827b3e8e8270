export default { base: './', build: { outDir: '../../dist/console', emptyOutDir: true, assetsInlineLimit: 0 } };

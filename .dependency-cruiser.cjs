const rule = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    rule('libs-never-import-apps', { path: '^libs/' }, { path: '^(apps|bench)/' }),
    rule('only-cli-imports-other-apps', { path: '^apps/(?!cli/)([^/]+)/' }, { path: '^apps/', pathNot: '^apps/$1/' }),
    rule(
      'estimator-stands-alone',
      { path: '^libs/estimator/' },
      { pathNot: '^libs/estimator/|node_modules/(zod|ml-matrix)/' },
    ),
    rule('console-speaks-only-graphql', { path: '^apps/console/' }, { path: '^libs/' }),
    rule(
      'simulator-has-its-own-cell-model',
      { path: '^libs/simulator/' },
      { path: '^libs/estimator/', pathNot: '^libs/estimator/(sample|units)\\.ts$' },
    ),
    rule('imports-resolve', {}, { couldNotResolve: true }),
  ],
  options: {
    exclude: '\\.test\\.ts$|^libs/database/generated/',
    doNotFollow: 'node_modules',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default', 'types'] },
  },
};

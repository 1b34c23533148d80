import fc from 'fast-check';

// Every property test is repeatable. EM78_FUZZ_SEED and EM78_FUZZ_RUNS turn them into a long fuzzing run.
fc.configureGlobal({
  seed: Number(process.env.EM78_FUZZ_SEED ?? 611),
  numRuns: Number(process.env.EM78_FUZZ_RUNS ?? 100),
});

// Preloaded into the controller, so that a test can make it fail from inside with SIGUSR2.
process.on('SIGUSR2', () => {
  if (process.env.SABOTAGE === 'throw') throw new Error('sabotage');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2500);
});

declare module '@foxglove/wasm-lz4' {
  const decompress: ((frame: Uint8Array, size: number) => Buffer) & { isLoaded: Promise<void> };
  export default decompress;
}

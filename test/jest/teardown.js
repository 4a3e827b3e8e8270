export default async function stopShared() {
  await globalThis.stopShared?.();
}

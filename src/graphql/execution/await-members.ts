/**
 * Waits for the members of an object or list that are promises, and puts their values in their places.
 * It waits for all even if one fails, so that no work outlives the answer that it was for.
 */
export async function awaitMembers<Container extends object>(
  container: Container,
  failure?: { readonly error: unknown },
): Promise<Container> {
  const members = container as Record<string | number, unknown>;
  const waits: Promise<unknown>[] = [];
  for (const key of Array.isArray(container) ? container.keys() : Object.keys(container)) {
    const member = members[key];
    if (!(member instanceof Promise)) continue;
    waits.push(
      member.then(
        (value: unknown) => void (members[key] = value),
        (error: unknown) => void (failure ??= { error }),
      ),
    );
  }
  await Promise.all(waits);
  if (failure) throw failure.error;
  return container;
}

import {
  type KeyFamily,
  keyFamilies,
  ownerOfSegment,
  ownerSegment,
  type Storage,
  storageKey,
  type UserRef,
} from "@keelson/contracts";
import { segmentsBelow } from "@keelson/memory";

interface UsersPage {
  after?: string;
  afterOrgId?: string;
  limit: number;
}

/** Those who have data. It reads one key a user in each family, however much they have stored. */
export async function listUsers(storage: Storage, page: UsersPage): Promise<UserRef[]> {
  const families = keyFamilies().filter(
    ({ name, pattern, kind, exported = true, derived }) =>
      pattern.startsWith(`${name}/<owner>/`) && kind !== "lease" && exported && !derived,
  );
  const found = await Promise.all(families.map((family) => usersIn(storage, family, page)));
  return [...new Set(found.flat())]
    .sort((a, b) => (storageKey(a) < storageKey(b) ? -1 : 1))
    .slice(0, page.limit)
    .map((owner) => ownerOfSegment(owner) as UserRef);
}

async function usersIn(storage: Storage, family: KeyFamily, page: UsersPage): Promise<string[]> {
  const after = page.after && ownerSegment({ userId: page.after, orgId: page.afterOrgId });
  const owners: string[] = [];
  for await (const owner of segmentsBelow(storage, family, family.key(), after)) {
    if (ownerOfSegment(owner).userId !== undefined && owners.push(owner) === page.limit) break;
  }
  return owners;
}

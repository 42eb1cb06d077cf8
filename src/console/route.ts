import { useEffect, useState } from "preact/hooks";

/** Pages live in the fragment, so that no path clashes with the API and a shared scenario never reaches a server. */
export interface Route {
  page: string;
  parts: string[];
  query: URLSearchParams;
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function current(): Route {
  const [path = "", query] = location.hash.slice(1).split("?");
  const [page = "live", ...parts] = path.split("/").filter(Boolean).map(decoded);
  return { page, parts, query: new URLSearchParams(query) };
}

export function href(...parts: (string | number)[]): string {
  return `#/${parts.map(encodeURIComponent).join("/")}`;
}

export function go(...parts: (string | number)[]): void {
  location.hash = href(...parts);
}

export function useRoute(): Route {
  const [route, setRoute] = useState(current);
  useEffect(() => {
    const follow = (): void => setRoute(current());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return route;
}

import { GrowingList } from './growing-list.js';
import { isLocal } from './links.js';
import { type EndlessOptions, settingsOf } from './options.js';
import { PageRegions } from './page-regions.js';

export type { EndlessOptions, PageContext } from './options.js';

/** Browsers limit how often the history may be written. */
const SAVE_DELAY_MS = 200;

/** The lists of all calls, so that two calls never serve one link. */
const lists = new Set<GrowingList>();

const ownerOf = (link: Element): GrowingList | undefined =>
  [...lists].find((one) => one.owns(link));

/** Makes "show more" and page links load by Ajax, also in lists that come later. `destroy` makes them plain again. */
export function endlessPaginate(options: EndlessOptions = {}): { destroy(): void } {
  const lifetime = new AbortController();
  const settings = settingsOf(options, lifetime.signal);
  const { signal, findRoot, moreSelector, pagesSelector, pageSelector } = settings;
  const own = new Set<GrowingList>();
  const regions = new PageRegions(settings, followLists);

  function drop(list: GrowingList): void {
    list.stop();
    own.delete(list);
    lists.delete(list);
  }

  function followLists(): void {
    for (const list of own) if (list.isGone) drop(list);
    const root = findRoot();
    // The root may be a new element too. An old one is not given the listener twice.
    root?.addEventListener('click', onClick as EventListener, { signal });
    const links = root?.querySelectorAll<HTMLAnchorElement>(moreSelector) ?? [];
    const found = [...links].flatMap((link) =>
      ownerOf(link) ? [] : new GrowingList(settings, link),
    );
    for (const list of found) {
      own.add(list);
      lists.add(list);
    }
    void GrowingList.start(found);
  }

  function onClick(event: MouseEvent): void {
    const link = (event.target as Element).closest?.('a');
    const { button, ctrlKey, metaKey, shiftKey, altKey } = event;
    const isPlain = !(button || ctrlKey || metaKey || shiftKey || altKey);
    if (!link || !isLocal(link) || !isPlain || event.defaultPrevented) return;
    const region = link.matches(pagesSelector) && link.closest(pageSelector);
    if (link.matches(moreSelector)) {
      followLists();
      void ownerOf(link)?.load();
    } else if (region) void regions.follow(link, region);
    else return;
    event.preventDefault();
  }

  let timer: number | undefined;
  function save(): void {
    clearTimeout(timer);
    for (const list of own) list.save();
  }
  function saveSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(save, SAVE_DELAY_MS);
  }

  const swaps = new MutationObserver(followLists);
  const watched = typeof options.root === 'object' ? options.root : document;
  swaps.observe(watched, { childList: true, subtree: true });
  addEventListener('popstate', () => regions.catchUp(), { signal });
  // Capturing, since a scroll box's events don't bubble.
  addEventListener('scroll', saveSoon, { signal, capture: true, passive: true });
  addEventListener('click', save, { signal, capture: true });
  addEventListener('pagehide', save, { signal });
  followLists();

  return {
    destroy() {
      lifetime.abort();
      swaps.disconnect();
      clearTimeout(timer);
      own.forEach(drop);
    },
  };
}

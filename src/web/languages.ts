import type { AllLabels } from './labels.js';

const ENGLISH: AllLabels = {
  more: 'Show more',
  morePrevious: 'Show previous',
  loading: 'Loading…',
  first: 'First',
  previous: 'Previous',
  next: 'Next',
  last: 'Last',
  pagination: 'Pagination',
};

const OTHERS = new Map<string, AllLabels>(
  Object.entries({
    de: {
      more: 'Mehr anzeigen',
      morePrevious: 'Vorherige anzeigen',
      loading: 'Wird geladen…',
      first: 'Erste',
      previous: 'Zurück',
      next: 'Weiter',
      last: 'Letzte',
      pagination: 'Seitennavigation',
    },
    es: {
      more: 'Mostrar más',
      morePrevious: 'Mostrar anteriores',
      loading: 'Cargando…',
      first: 'Primera',
      previous: 'Anterior',
      next: 'Siguiente',
      last: 'Última',
      pagination: 'Paginación',
    },
    fr: {
      more: 'Afficher plus',
      morePrevious: 'Afficher les précédents',
      loading: 'Chargement…',
      first: 'Première',
      previous: 'Précédente',
      next: 'Suivante',
      last: 'Dernière',
      pagination: 'Pagination',
    },
    it: {
      more: 'Mostra altro',
      morePrevious: 'Mostra precedenti',
      loading: 'Caricamento…',
      first: 'Prima',
      previous: 'Precedente',
      next: 'Successiva',
      last: 'Ultima',
      pagination: 'Paginazione',
    },
    pt: {
      more: 'Mostrar mais',
      morePrevious: 'Mostrar anteriores',
      loading: 'Carregando…',
      first: 'Primeira',
      previous: 'Anterior',
      next: 'Próxima',
      last: 'Última',
      pagination: 'Paginação',
    },
    zh: {
      more: '显示更多',
      morePrevious: '显示之前的内容',
      loading: '加载中…',
      first: '首页',
      previous: '上一页',
      next: '下一页',
      last: '末页',
      pagination: '分页',
    },
  }),
);

/** A locale often comes from the request, so one that we don't have gives English and no error. */
export function labelsIn(locale: string): AllLabels {
  return OTHERS.get(locale.toLowerCase().split(/[^a-z]/, 1)[0] ?? '') ?? ENGLISH;
}

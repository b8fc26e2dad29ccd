export interface Point {
  latitude: number;
  longitude: number;
}

export const HOMES = [
  { name: 'Lisbon', latitude: 38.72, longitude: -9.14 },
  { name: 'Nairobi', latitude: -1.29, longitude: 36.82 },
  { name: 'Lima', latitude: -12.05, longitude: -77.04 },
  { name: 'Seoul', latitude: 37.57, longitude: 126.98 },
] as const;

/** Along the Earth's surface, by the haversine formula. */
export function distanceKm(a: Point, b: Point): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const narrowing = Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude));
  const angle =
    haversine(a.latitude - b.latitude) + narrowing * haversine(a.longitude - b.longitude);
  return Math.round(2 * 6371 * Math.asin(Math.sqrt(angle)));
}

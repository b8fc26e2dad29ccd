import { LazyPaginator } from 'pagewise';
import { benchPages } from 'pagewise/testing';
import { type City, openCities } from './database.js';

const db = await openCities();
const largestFirst = () => db<City>('pagewise_cities').orderBy('population', 'desc');

const visitor = { language: 'en', home: 'CN' };
let seen = 0;

const cities = new LazyPaginator(largestFirst(), {
  perPage: 5,
  context: visitor,
  onStatement: ({ sql, values }) => console.log(`  sql: ${sql}  ${JSON.stringify(values)}`),
  // What SQL can't do: it leaves out the visitor's own country, and names the others in their language.
  transform: async (rows, { language, home }) => {
    seen = rows.length;
    const countries = new Intl.DisplayNames(language, { type: 'region' });
    return rows
      .filter(({ country }) => country !== home)
      .map((city) => ({ ...city, countryName: countries.of(city.country) }));
  },
});

for (const number of [1, 2, 3, 10_000]) {
  console.log(`\nPage ${number}`);
  const page = await cities.page(number);
  for (const { name, countryName, population } of page) {
    console.log(`  ${population.toLocaleString('en').padStart(10)}  ${name}, ${countryName}`);
  }
  console.log(`  The hook saw ${seen} rows and kept ${page.length}. Next: ${page.nextPageNumber}`);
}

console.log('\nData from GeoNames (geonames.org), CC BY 4.0. Timing its pages…\n');
console.log(String(await benchPages(largestFirst, { perPage: 20, maxSeconds: 5 })));
await db.destroy();

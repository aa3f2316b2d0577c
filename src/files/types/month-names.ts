/** Each month in English, German, French, Spanish, Italian, Portuguese, Dutch, the Scandinavian languages, Polish and Russian. */
const NAMES = [
  'january januar jänner janvier enero gennaio janeiro januari styczeń stycznia январь января',
  'february februar février febrero febbraio fevereiro februari luty lutego февраль февраля',
  'march märz maerz mrz mars marzo março maart mrt marts marzec marca март марта',
  'april avril abril aprile kwiecień kwietnia апрель апреля',
  'may mai mayo maggio maio mei maj maja май мая',
  'june juni juin junio giugno junho czerwiec czerwca июнь июня',
  'july juli juillet julio luglio julho lipiec lipca июль июля',
  'august août agosto augustus augusti sierpień sierpnia август августа',
  'september septembre septiembre setiembre settembre setembro wrzesień września сентябрь сентября',
  'october oktober octobre octubre ottobre outubro październik października октябрь октября',
  'november novembre noviembre novembro listopad listopada ноябрь ноября',
  'december dezember décembre diciembre dicembre dezembro desember grudzień grudnia декабрь декабря',
];
const SHORTEST_PREFIX = 3;
const LONGEST_NAME = 14;

/** A start that two months share, as `jui` is, has 0. */
const MONTH_BY_PREFIX = new Map<string, number>();
for (const [at, names] of NAMES.entries()) {
  for (const name of `${names} ${names.normalize('NFD').replaceAll(/\p{M}/gu, '')}`.split(' ')) {
    for (let length = SHORTEST_PREFIX; length <= name.length; length++) {
      const prefix = name.slice(0, length);
      MONTH_BY_PREFIX.set(prefix, (MONTH_BY_PREFIX.get(prefix) ?? at + 1) === at + 1 ? at + 1 : 0);
    }
  }
}

/** From 1 to 12 for a month's name or its start, with or without accents. Otherwise 0. */
export function monthNamed(name: string): number {
  return MONTH_BY_PREFIX.get(name.toLowerCase()) ?? 0;
}

/** The same for a whole cell, which may end in the dot of `janv.`. */
export function bareMonthOf(text: string): number {
  return text.length > LONGEST_NAME ? 0 : monthNamed(text.normalize().replace(/\.$/, ''));
}

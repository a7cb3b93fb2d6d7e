//! The usual spellings of headings, in English and for the main columns in the larger languages of
//! western Europe. A list of words is one string, with spaces between them.

/// What a column can be read as.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Role {
    /// The name in the manual and in the column options.
    pub(crate) name: &'static str,
    usual: &'static str,
    /// Spellings that count only if no column has a usual one.
    possible: &'static str,
    /// Words that make a heading something else.
    never: &'static str,
    /// Whether a usual spelling counts among unknown words, as in `demand_crates`.
    is_loose: bool,
}

/// How well a heading fits a role, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Usual,
    Loose,
    Possible,
    /// Not read, but worth a warning if nothing else is.
    Near,
}

const fn strict(name: &'static str, usual: &'static str, possible: &'static str) -> Role {
    Role { name, usual, possible, never: "", is_loose: false }
}

const fn loose(role: Role, never: &'static str) -> Role {
    Role { never, is_loose: true, ..role }
}

/// Ids are chosen by [`id_rank`], so this only gives the option its name.
pub(crate) const ID: Role = strict("id", "", "");
pub(crate) const LAT: Role =
    strict("lat", "lat latitude latitud latitudine breitengrad intptlat", "");
pub(crate) const LON: Role =
    strict("lon", "lon long lng longitude longitud longitudine längengrad intptlon intptlong", "");
pub(crate) const X: Role = strict("x", "x xcoord xcoordinate easting", "");
pub(crate) const Y: Role = strict("y", "y ycoord ycoordinate northing", "");
pub(crate) const FIXED_COST: Role = loose(
    strict(
        "fixed_cost",
        "fixedcost fixedcosts fixcost fixedcharge openingcost opencost setupcost \
         fixkosten coûtfixe coutfixe costefijo costofijo custofixo costofisso",
        "fixed cost costs",
    ),
    "unit km kg ton tonne pallet variable transport shipping travel driving",
);
pub(crate) const CAPACITY: Role = loose(
    strict(
        "capacity",
        "capacity capacities maxload maximumload kapazität capacité capacite capacidad \
         capacidade capacità",
        "cap supply",
    ),
    "min minimum minimale mínima minima cost",
);
pub(crate) const MIN_LOAD: Role = loose(
    strict(
        "min_load",
        "minload minimumload mincapacity minimumcapacity capacitymin minthroughput",
        "mindemand minvolume",
    ),
    "",
);
pub(crate) const STATUS: Role = strict("status", "status", "");
pub(crate) const DEMAND: Role = loose(
    strict(
        "demand",
        "demand demands bedarf nachfrage demande demanda domanda",
        "population pop quantity qty volume orders pupils students patients",
    ),
    "cost penalty unmet point node zone min max",
);
pub(crate) const WEIGHT: Role = Role {
    never: "kg lb lbs t tons tonnes",
    ..strict("weight", "weight weights demandweight", "")
};
pub(crate) const PENALTY: Role = loose(strict("penalty", "penalty penalties penaltycost", ""), "");
pub(crate) const MAX_DISTANCE: Role = loose(
    strict(
        "max_distance",
        "maxdistance maximumdistance maxdist distancelimit",
        "maxkm radius reach",
    ),
    "",
);
pub(crate) const SITE: Role = strict("site", "", "");
pub(crate) const CLIENT: Role = strict("client", "", "");
pub(crate) const COST: Role = Role {
    never: "fixed",
    ..strict(
        "cost",
        "cost costs prize prizes kosten coût coste costo custo",
        "distance distances dist km miles time minutes duration length profit revenue value price \
         entfernung distancia distância distanza",
    )
};
pub(crate) const SHARE: Role = strict("share", "share fraction", "");
pub(crate) const AMOUNT: Role = strict("amount", "amount", "quantity qty flow");
pub(crate) const OPEN: Role = strict("open", "open isopen opened selected", "");

const SITE_NOUNS: &str = "site sites facility facilities warehouse warehouses depot plant dc hub \
    candidate school clinic hospital station standort lager entrepôt almacén armazém";
const CLIENT_NOUNS: &str =
    "client clients customer customers cust demandpoint demandnode kunde cliente";
const PLACE_NOUNS: &str = "location place point node store shop";
const ID_WORDS: &str = "id ids code no nr number key";

/// Units, periods and the like, which do not change what a column is.
const HARMLESS: &str = "in of per total annual yearly monthly weekly daily year yr month week day \
    estimated est expected forecast average avg max maximum unit units pallets cases tons tonnes t kg \
    m km mi miles meters metres s seconds min mins minutes hours k thousand thousands million millions \
    usd eur gbp jpy cny inr idr brl cad aud chf mxn dollars euros deg degrees dd decimal wgs coord \
    coordinate centroid gps geo pos position travel driving drive road network transport shipping";

/// Words that make a column a fact about a figure, and not the figure.
const DERIVED: &str = "id code name type class category group index rank score ratio rate growth \
    change pct percent share density used utilization utilisation remaining spare free date note \
    notes comment source sd std uom";

const TOTALS: &str = "total totals subtotal grandtotal sum summe gesamt gesamtsumme totale totaal \
    totales totaux somme suma soma итого всего 合計 合计";

fn has(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|entry| entry == word)
}

/// A heading in lower-case words: `FixedCost2024 (EUR)` is `fixed cost 2024`, and aside `eur`.
#[derive(Debug, Default)]
pub(crate) struct Words {
    main: Vec<String>,
    aside: Vec<String>,
}

impl Words {
    pub(crate) fn new(heading: &str) -> Self {
        let (mut words, mut last, mut is_aside) = (Self::default(), ' ', false);
        for next in heading.replace('%', " pct ").chars().take(100) {
            let list = if is_aside { &mut words.aside } else { &mut words.main };
            if next.is_alphanumeric() {
                let is_joined = last.is_alphanumeric()
                    && last.is_numeric() == next.is_numeric()
                    && !(last.is_lowercase() && next.is_uppercase());
                match list.last_mut().filter(|_| is_joined) {
                    Some(word) => word.extend(next.to_lowercase()),
                    None => list.push(next.to_lowercase().collect()),
                }
            }
            is_aside |= matches!(next, '(' | '[') && !words.main.is_empty();
            last = next;
        }
        words
    }

    pub(crate) fn joined(&self) -> String {
        self.main.concat()
    }

    pub(crate) fn mentions(&self, list: &str) -> bool {
        self.main.iter().chain(&self.aside).any(|word| has(list, word))
    }

    /// The other words, for each run of words that spells an entry of `list`.
    fn around(&self, list: &str) -> impl Iterator<Item = impl Iterator<Item = &String>> {
        let count = self.main.len();
        let runs = (0..count)
            .flat_map(move |from| (from + 1..=count.min(from + 3)).map(move |to| (from, to)));
        runs.filter(move |&(from, to)| has(list, &self.main[from..to].concat()))
            .map(|(from, to)| self.main[..from].iter().chain(&self.main[to..]))
    }

    fn spells(&self, list: &str) -> bool {
        let is_harmless = |word: &String| {
            word.starts_with(char::is_numeric)
                || [HARMLESS, SITE_NOUNS, CLIENT_NOUNS, PLACE_NOUNS]
                    .iter()
                    .any(|list| has(list, word))
        };
        self.around(list).any(|mut others| others.all(is_harmless))
    }

    pub(crate) fn fit(&self, role: &Role) -> Option<Fit> {
        let is_other =
            || self.mentions(role.never) || (self.mentions(DERIVED) && !has(DERIVED, role.name));
        if self.around(role.usual).next().is_none() {
            return (self.spells(role.possible) && !is_other()).then_some(Fit::Possible);
        }
        Some(match () {
            () if is_other() => Fit::Near,
            () if self.spells(role.usual) => Fit::Usual,
            () if role.is_loose => Fit::Loose,
            () => Fit::Near,
        })
    }

    pub(crate) fn is_any_of(&self, roles: &[Role]) -> bool {
        roles.iter().any(|role| self.fit(role).is_some_and(|fit| fit < Fit::Near))
    }

    /// If the heading is one of `nouns` and then at most a word for an id or a name, that word.
    fn after(&self, nouns: &str) -> Option<String> {
        let joined = self.joined();
        let rests = nouns
            .split_ascii_whitespace()
            .filter_map(|noun| joined.strip_prefix(noun).or_else(|| joined.strip_suffix(noun)));
        rests
            .into_iter()
            .find(|rest| matches!(*rest, "" | "name") || has(ID_WORDS, rest))
            .map(String::from)
    }

    /// Whether the label is no more than a word for a total.
    pub(crate) fn is_total(&self) -> bool {
        has(TOTALS, &self.joined())
    }

    pub(crate) fn mentions_total(&self) -> bool {
        self.mentions(TOTALS)
    }
}

/// Sites or clients.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Site,
    Client,
}

impl Side {
    pub(crate) fn noun(self) -> &'static str {
        self.pick("site", "client")
    }

    pub(crate) fn pick<T>(self, site: T, client: T) -> T {
        if self == Self::Site { site } else { client }
    }

    /// Whether the heading says outright that its column holds this side's ids.
    pub(crate) fn is_named_by(self, words: &Words) -> bool {
        words.after(self.pick(SITE_NOUNS, CLIENT_NOUNS)).is_some()
    }

    /// Whether the heading is the end of a journey that this side is by default.
    pub(crate) fn is_suggested_by(self, words: &Words) -> bool {
        words.after(self.pick("from origin source src", "to destination dest dst target")).is_some()
    }
}

/// How surely a column holds the ids of its own table, lowest first, and whether it does so even if
/// its values repeat.
pub(crate) fn id_rank(words: &Words, side: Side) -> Option<(u8, bool)> {
    const CODES: &str = "geoid objectid fid gid uid fips";
    const PLACES: &str = "zip zipcode postcode postalcode city town village district tract label";
    let joined = words.joined();
    let own = words.after(side.pick(SITE_NOUNS, CLIENT_NOUNS)).or_else(|| words.after(PLACE_NOUNS));
    match own.as_deref() {
        _ if joined == "id" => Some((0, true)),
        Some("") => Some((2, true)),
        Some("name") => Some((4, true)),
        Some(_) => Some((1, true)),
        _ if has("name nom nombre nome", &joined) => Some((4, true)),
        _ if has(CODES, &joined) || words.main.last().is_some_and(|word| word == "id") => {
            Some((3, false))
        }
        _ if has(ID_WORDS, &joined) || words.after(PLACES).is_some() => Some((5, false)),
        _ => None,
    }
}

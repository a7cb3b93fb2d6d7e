//! Headings as words, and how well they fit a role.

use unicode_normalization::UnicodeNormalization;

use super::measure::is_measure;
use super::role::Role;

/// How well a heading fits a role, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Usual,
    Loose,
    Possible,
    /// Not read, but in doubt if nothing else is.
    Near,
}

pub(super) const SITE_NOUNS: &str = "site sites facility facilities warehouse warehouses depot plant dc hub \
    candidate school clinic hospital station standort lager entrepôt almacén armazém \
    depots plants dcs hubs candidates schools clinics hospitals stations standorte facilidade \
    facilidades instalação instalación 仓库 倉庫 设施 設施 施設 拠点 站点 候选点 候補地 창고 시설 거점 후보지";
pub(super) const CLIENT_NOUNS: &str = "client clients customer customers cust demandpoint demandnode demandid demandoid \
    demandpoints kunde kunden cliente clientes clienti 客户 客戶 顧客 需求点 需求點 需要地 고객 수요지";
pub(super) const SUPPLIER_NOUNS: &str =
    "supplier suppliers vendor plant factory mill port 供应商 供應商 仕入先 공급업체";
pub(super) const PLACE_NOUNS: &str = "location place point node store shop";
pub(super) const ID_WORDS: &str =
    "id ids oid fid code no nr number key 编号 編號 编码 代码 番号 コード 번호 코드";
pub(super) const NAMES: &str = "name nom nombre nome 名称 名稱 名前 名 이름 명칭 명";

/// Words that do not change what a column is. Nor do units, scales and currencies.
const HARMLESS: &str = "in of per total annual yearly monthly weekly daily year yr month week \
    estimated est expected forecast average avg max maximum unit units dollars deg degrees dd \
    decimal wgs coord coordinate centroid gps geo pos position travel driving drive road network \
    transport shipping p near is already currently 坐标 座標 좌표";

/// Words that make a column a fact about a figure, and not the figure.
const DERIVED: &str = "id code name type class category group index rank score ratio rate growth \
    change pct percent share density used utilization utilisation remaining spare free date note \
    notes comment source sd std uom";

const TOTALS: &str = "total totals subtotal grandtotal sum summe gesamt gesamtsumme totale totaal \
    totales totaux somme suma soma итого всего 合計 合计 总计 總計 합계";

/// A shapefile cuts its headings to this many letters.
const SHAPEFILE_HEADING: usize = 10;

/// What a cell of a yes-or-no column says. An empty one says no.
pub(crate) fn yes_or_no(text: &str) -> Option<bool> {
    const YES: &str = "yes y true t 1 1.0 1,0 x ✓ ✔ ja oui sí si sì sim wahr vrai verdadero verdadeiro vero 是 はい 예";
    const NO: &str =
        "no n false f 0 0.0 0,0 nein non não falsch faux falso 否 いいえ 아니오 아니요";
    let word = text.to_lowercase();
    has(YES, &word).then_some(true).or_else(|| (word.is_empty() || has(NO, &word)).then_some(false))
}

pub(crate) fn has(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|entry| entry == word)
}

fn is_harmless(word: &str) -> bool {
    word.starts_with(char::is_numeric)
        || is_measure(word)
        || [HARMLESS, SITE_NOUNS, CLIENT_NOUNS, PLACE_NOUNS].iter().any(|list| has(list, word))
}

/// Such letters stand beside Latin ones with no space between.
fn is_east_asian(letter: char) -> bool {
    letter >= '\u{2e80}'
}

/// A heading in lower-case words: `FixedCost2024 (EUR)` is `fixed cost 2024`, and aside `eur`.
#[derive(Debug, Default)]
pub(crate) struct Words {
    pub(super) main: Vec<String>,
    pub(super) aside: Vec<String>,
    may_be_cut: bool,
}

impl Words {
    pub(crate) fn new(heading: &str) -> Self {
        let (mut words, mut last, mut is_aside) = (Self::default(), ' ', false);
        // Full-width brackets and digits, and the 3 of m³, become the plain ones.
        for next in heading.replace('%', " pct ").nfkc().take(100) {
            let list = if is_aside { &mut words.aside } else { &mut words.main };
            if next.is_alphanumeric() {
                let is_joined = last.is_alphanumeric()
                    && last.is_numeric() == next.is_numeric()
                    && is_east_asian(last) == is_east_asian(next)
                    && !(last.is_lowercase() && next.is_uppercase());
                match list.last_mut().filter(|_| is_joined) {
                    Some(word) => word.extend(next.to_lowercase()),
                    None => list.push(next.to_lowercase().collect()),
                }
            }
            is_aside |= matches!(next, '(' | '[') && !words.main.is_empty();
            last = next;
        }
        Self { may_be_cut: heading.len() == SHAPEFILE_HEADING, ..words }
    }

    pub(crate) fn joined(&self) -> String {
        self.main.concat()
    }

    /// Whether the heading is an entry of `list` and no more.
    pub(crate) fn is_just(&self, list: &str) -> bool {
        has(list, &self.joined())
    }

    /// The words, and then those in brackets.
    pub(crate) fn all(&self) -> impl Iterator<Item = &str> {
        self.main.iter().chain(&self.aside).map(String::as_str)
    }

    pub(crate) fn mentions(&self, list: &str) -> bool {
        self.all().any(|word| has(list, word))
    }

    /// Each run of a few words, joined.
    pub(crate) fn runs(&self) -> Vec<String> {
        let all = Vec::from_iter(self.all());
        (1..=4).flat_map(|count| all.windows(count).map(<[_]>::concat)).collect()
    }

    /// Whether these words would leave a heading's meaning as it is.
    pub(crate) fn changes_nothing(&self) -> bool {
        self.all().all(is_harmless)
    }

    /// The words that tell this column from others of its role: the `small` of `Capacity (small)`.
    pub(crate) fn qualifier(&self, role: &Role) -> Option<String> {
        let others = self.around(role.usual).next()?.chain(&self.aside).map(String::as_str);
        let is_number = |word: &str| word.starts_with(char::is_numeric) && word.len() < 3;
        let kept = Vec::from_iter(others.filter(|word| is_number(word) || !is_harmless(word)));
        kept.iter().any(|word| !is_number(word)).then(|| kept.join(" "))
    }

    pub(crate) fn starts_with(&self, list: &str) -> bool {
        self.main.first().is_some_and(|first| has(list, first))
    }

    /// Whether there is a number outside any brackets.
    pub(crate) fn has_number(&self) -> bool {
        self.main.iter().any(|word| word.starts_with(char::is_numeric))
    }

    pub(super) fn ends_with(&self, word: &str) -> bool {
        self.main.last().is_some_and(|last| last == word)
    }

    /// Whether the column is a fact about a figure, such as its index or its share.
    pub(crate) fn is_derived(&self) -> bool {
        self.mentions(DERIVED)
    }

    /// Whether the heading is the start of an entry of `list`, as `max_distan` is.
    fn is_cut_from(&self, list: &str) -> bool {
        self.may_be_cut && self.main.len() > 1 && {
            let joined = self.joined();
            joined.len() + 1 >= SHAPEFILE_HEADING
                && list.split_ascii_whitespace().any(|entry| entry.starts_with(&joined))
        }
    }

    /// The other words, for each run of words that spells an entry of `list`.
    fn around(&self, list: &str) -> impl Iterator<Item = impl Iterator<Item = &String>> {
        let count = self.main.len();
        let runs = (0..count)
            .flat_map(move |from| (from + 1..=count.min(from + 3)).map(move |to| (from, to)));
        runs.filter(move |&(from, to)| has(list, &self.main[from..to].concat()))
            .map(|(from, to)| self.main[..from].iter().chain(&self.main[to..]))
    }

    /// Whether the heading is an entry of `list`, but for words that change nothing.
    pub(crate) fn spells(&self, list: &str) -> bool {
        self.around(list).any(|mut others| others.all(|word| is_harmless(word)))
    }

    pub(crate) fn fit(&self, role: &Role) -> Option<Fit> {
        let is_other =
            || self.mentions(role.never) || (self.is_derived() && !has(DERIVED, role.name));
        if self.around(role.usual).next().is_none() {
            if self.is_cut_from(role.usual) {
                return Some(Fit::Usual);
            }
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
    pub(super) fn after(&self, nouns: &str) -> Option<String> {
        let joined = self.joined();
        let rests = nouns
            .split_ascii_whitespace()
            .filter_map(|noun| joined.strip_prefix(noun).or_else(|| joined.strip_suffix(noun)));
        rests
            .into_iter()
            .map(|rest| if has(NAMES, rest) { "name" } else { rest })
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

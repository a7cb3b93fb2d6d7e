//! What a column can be read as, with the usual spellings of its heading: in English, and for the
//! main columns in the larger languages of western Europe and East Asia. A list of words is one
//! string, with spaces between them.

/// What a role's cells hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Text,
    Finite,
    /// May be infinite, in words.
    Limit,
    /// A pair's distance or cost: may be infinite, a duration, or a router's word for no route.
    Cost,
    /// May be a percentage.
    Share,
    /// A coordinate on a plane. It may be a word for a missing value, as degrees may.
    Coordinate,
    /// Never in thousands, and perhaps with these letters for its positive and negative halves.
    Degrees(char, char),
}

/// What a role's figures count, which decides the units that they may have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Counts {
    Nothing,
    /// Money, perhaps for each unit of load.
    Money,
    Load,
    /// A length or a time; between a pair, also money.
    Distance,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Role {
    /// The name in the manual and in the column options.
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) counts: Counts,
    pub(crate) usual: &'static str,
    /// Spellings that count only if no column has a usual one.
    pub(crate) possible: &'static str,
    /// Words that make a heading something else.
    pub(super) never: &'static str,
    /// Words which say that an unread column may have this role.
    pub(crate) hints: &'static str,
    /// Whether a usual spelling counts among unknown words, as in `demand_crates`.
    pub(super) is_loose: bool,
    /// Tells apart the columns of a role that has one for each size, or each second measure.
    pub(crate) part: Option<usize>,
}

impl PartialEq for Role {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.part == other.part
    }
}

impl Role {
    /// With no `usual` spelling, the role is given by an option or by other means than a heading.
    const fn new(name: &'static str, kind: Kind, usual: &'static str) -> Self {
        let (counts, part) = (Counts::Nothing, None);
        Self {
            name,
            kind,
            counts,
            usual,
            possible: "",
            never: "",
            hints: "",
            is_loose: false,
            part,
        }
    }

    pub(crate) fn is_numeric(&self) -> bool {
        self.kind != Kind::Text
    }

    pub(crate) fn is_second_measure(&self) -> bool {
        [MEASURE, MEASURE_RATE].contains(&self.whole())
    }

    pub(crate) const fn of_part(self, part: usize) -> Self {
        Self { part: Some(part), ..self }
    }

    pub(crate) const fn whole(self) -> Self {
        Self { part: None, ..self }
    }

    const fn counting(self, counts: Counts) -> Self {
        Self { counts, ..self }
    }

    const fn or_else(self, possible: &'static str) -> Self {
        Self { possible, ..self }
    }

    const fn never(self, never: &'static str) -> Self {
        Self { never, ..self }
    }

    const fn hinted_by(self, hints: &'static str) -> Self {
        Self { hints, ..self }
    }

    const fn loosely(self) -> Self {
        Self { is_loose: true, ..self }
    }
}

pub(crate) const ID: Role = Role::new("id", Kind::Text, "");
pub(crate) const NAME: Role = Role::new("name", Kind::Text, "");

pub(crate) const LAT: Role = Role::new(
    "lat",
    Kind::Degrees('N', 'S'),
    "lat latitude latitud latitudine breitengrad intptlat 纬度 緯度 위도",
);
pub(crate) const LON: Role = Role::new(
    "lon",
    Kind::Degrees('E', 'W'),
    "lon long lng longitude longitud longitudine längengrad intptlon intptlong 经度 經度 経度 경도",
);
pub(crate) const X: Role = Role::new("x", Kind::Coordinate, "x xcoord xcoordinate easting");
pub(crate) const Y: Role = Role::new("y", Kind::Coordinate, "y ycoord ycoordinate northing");
/// Known by its cells, which are WKT or WKB; the heading only chooses among several such columns.
pub(crate) const GEOMETRY: Role =
    Role::new("geometry", Kind::Text, "geometry geom thegeom wkt wkb shape");

pub(crate) const FIXED_COST: Role = Role::new(
    "fixed_cost",
    Kind::Finite,
    "fixedcost fixedcosts fixcost fixedcharge operatingcost operatingcosts \
     fixkosten coûtfixe coutfixe costefijo costofijo custofixo costofisso \
     固定成本 固定费用 固定費用 固定費 고정비 고정비용",
)
.counting(Counts::Money)
.or_else("fixed cost costs")
.never("unit km kg ton tonne pallet variable handling transport shipping travel driving")
.hinted_by(
    "cost costs rent lease price capex opex investment fee overhead kosten coût coste costo custo \
     成本 费用 費用 租金 賃料 비용 임대료",
)
.loosely();
pub(crate) const OPENING_COST: Role = Role::new(
    "opening_cost",
    Kind::Finite,
    "openingcost openingcosts opencost setupcost setupcosts",
)
.counting(Counts::Money)
.never(FIXED_COST.never)
.loosely();
pub(crate) const CLOSING_COST: Role = Role::new(
    "closing_cost",
    Kind::Finite,
    "closingcost closingcosts closecost closurecost closurecosts shutdowncost exitcost \
     decommissioningcost",
)
.counting(Counts::Money)
.never(FIXED_COST.never)
.hinted_by("closing closure close shutdown exit decommissioning")
.loosely();
pub(crate) const RATE: Role = Role::new("rate", Kind::Finite, "").counting(Counts::Money);
/// Read only when it is named, since clinics have tiers of another kind.
pub(crate) const TIER: Role = Role::new("tier", Kind::Finite, "");
/// Read only under `market-share`.
pub(crate) const ATTRACTION: Role =
    Role::new("attraction", Kind::Finite, "attraction attractiveness attractivity").loosely();
/// 1 for a site whose status is `competitor`. No table has it as a column.
pub(crate) const COMPETITOR: Role = Role::new("competitor", Kind::Finite, "");
/// A second measure for a unit, and for a unit and a unit of distance. `--limit` names their columns.
pub(crate) const MEASURE: Role = Role::new("measure", Kind::Finite, "");
pub(crate) const MEASURE_RATE: Role = Role::new("measure's rate", Kind::Finite, "");
pub(crate) const UNIT_COST: Role = Role::new(
    "unit_cost",
    Kind::Finite,
    "unitcost unitcosts variablecost variablecosts varcost handlingcost handlingcosts costperunit \
     variablekosten stückkosten coûtvariable coutvariable costevariable costovariable custovariável \
     单位成本 單位成本 可变成本 变动成本 變動成本 変動費 변동비 단위비용",
)
.counting(Counts::Money)
.never("fixed km mi mile miles transport shipping travel driving drive road network")
.hinted_by("variable handling processing production storage holding unit")
.loosely();
/// What else a supplier's unit cost may be called.
pub(crate) const PRICES: &str = "price unitprice priceperunit purchasecost productioncost";
pub(crate) const CAPACITY: Role = Role::new(
    "capacity",
    Kind::Limit,
    "capacity capacities maxload maximumload kapazität capacité capacite capacidad capacidade capacità \
     容量 仓库容量 倉庫容量 产能 產能 能力 処理能力 収容能力 定員 キャパシティ 용량 수용량 처리용량",
)
.counting(Counts::Load)
.or_else("cap supply")
.never("min minimum minimale mínima minima cost")
.loosely();
pub(crate) const MIN_LOAD: Role = Role::new(
    "min_load",
    Kind::Finite,
    "minload minimumload mincapacity minimumcapacity capacitymin minthroughput",
)
.counting(Counts::Load)
.or_else("mindemand minvolume minorder")
.loosely();

pub(crate) const SIZE: Role = Role::new("size", Kind::Text, "size sizename sizeclass sitesize");
pub(crate) const GROUP: Role = Role::new("group", Kind::Text, "group groupname groupid sitegroup")
    .or_else("region country state province zone territory");
pub(crate) const MIN_OPEN: Role =
    Role::new("min_open", Kind::Finite, "minopen minsites minimumopen")
        .or_else("min minimum least atleast");
pub(crate) const MAX_OPEN: Role =
    Role::new("max_open", Kind::Limit, "maxopen maxsites maximumopen")
        .or_else("max maximum most atmost");

pub(crate) const STATUS: Role = Role::new("status", Kind::Text, "status 状态 狀態 状態 상태");
pub(crate) const REQUIRED: Role = Role::new(
    "required",
    Kind::Text,
    "required isrequired existing isexisting mustopen mandatory keepopen",
)
.hinted_by(
    "open opened required existing exists fixed keep current built locked forced active selected",
);
pub(crate) const CURRENT: Role = Role::new("current", Kind::Text, "current iscurrent");
pub(crate) const FORBIDDEN: Role =
    Role::new("forbidden", Kind::Text, "forbidden isforbidden prohibited excluded").hinted_by(
        "closed exclude excluded forbidden banned blocked ban unavailable unsuitable protected",
    );
/// The opposite of [`FORBIDDEN`].
pub(crate) const ALLOWED: Role = Role::new("allowed", Kind::Text, "")
    .hinted_by("allowed available eligible feasible suitable candidate permitted include usable");

pub(crate) const DEMAND: Role = Role::new(
    "demand",
    Kind::Finite,
    "demand demands bedarf nachfrage demande demanda domanda 需求 需求量 需要 需要量 수요 수요량",
)
.counting(Counts::Load)
.or_else(
    "population pop quantity qty volume orders pupils students patients \
     人口 人口数 人口數 数量 數量 物量 인구 인구수 수량 물동량",
)
.never("cost penalty unmet point node zone min max")
.loosely();
pub(crate) const WEIGHT: Role =
    Role::new("weight", Kind::Finite, "weight weights demandweight 权重 權重 重み 가중치")
        .counting(Counts::Load)
        .never("kg lb lbs t tons tonnes");
pub(crate) const PENALTY: Role =
    Role::new("penalty", Kind::Finite, "penalty penalties penaltycost")
        .counting(Counts::Money)
        .or_else("shortagecost unmetcost unservedcost unmetdemandcost")
        .loosely();
pub(crate) const MAX_DISTANCE: Role = Role::new(
    "max_distance",
    Kind::Limit,
    "maxdistance maximumdistance maxdist distancelimit 最大距离 最大距離 최대거리",
)
.counting(Counts::Distance)
.or_else(
    "maxkm maxmiles maxmeters maxmetres maxminutes maxmins maxhours maxseconds maxtime maximumtime \
     maxtraveltime maxtraveldistance maxdrivetime maxdrivingtime maxduration timelimit cutoff \
     cutofftraveltime radius reach 半径 半徑 반경",
)
.loosely();

pub(crate) const PERIOD: Role = Role::new(
    "period",
    Kind::Text,
    "period periods periodid periodname year years fiscalyear fy month quarter week \
     yr calendaryear financialyear budgetyear forecastyear projectionyear planyear planningyear \
     demandyear salesyear reportingyear \
     jahr periode période periodo período année año ano anno 年份 年度 연도",
);
pub(crate) const FUTURE: Role = Role::new(
    "future",
    Kind::Text,
    "future futures futureid scenario scenarios scenarioid scenarioname szenario scénario escenario \
     cenário 情景 シナリオ 시나리오",
);
pub(crate) const PRODUCT: Role = Role::new(
    "product",
    Kind::Text,
    "product products productid productcode productname producttype sku commodity \
     produkt produit producto produto prodotto 产品 產品 製品 제품",
);
pub(crate) const PROBABILITY: Role =
    Role::new("probability", Kind::Share, "probability probabilities prob likelihood chance")
        .or_else("p weight");
pub(crate) const PERIOD_WEIGHT: Role =
    Role::new("weight", Kind::Share, "weight weights discountfactor").or_else("factor");
pub(crate) const LOAD: Role =
    Role::new("load", Kind::Finite, "load loads unitload").counting(Counts::Load);

pub(crate) const SITE: Role = Role::new("site", Kind::Text, "");
pub(crate) const CLIENT: Role = Role::new("client", Kind::Text, "");
pub(crate) const SUPPLIER: Role = Role::new("supplier", Kind::Text, "");
pub(crate) const COST: Role = Role::new(
    "cost",
    Kind::Cost,
    "cost costs prize prizes kosten coût coste costo custo 成本 费用 費用 运费 運費 運賃 コスト 비용 운송비",
)
.counting(Counts::Distance)
.or_else(
    "distance distances dist km miles time minutes duration length profit revenue value price \
     meters metres kilometers kilometres seconds hours entfernung distancia distância distanza \
     zeit fahrzeit temps durée tiempo tempo 距离 距離 거리 时间 時間 所要時間 시간 소요시간",
)
.never("fixed");

pub(crate) const SHARE: Role = Role::new("share", Kind::Share, "share fraction");
pub(crate) const AMOUNT: Role =
    Role::new("amount", Kind::Finite, "amount").or_else("quantity qty flow");
pub(crate) const OPEN: Role = Role::new("open", Kind::Text, "open isopen opened selected");

pub(crate) const HIGHWAY: Role =
    Role::new("highway", Kind::Text, "highway").or_else("class roadclass fclass road type");
pub(crate) const KMH: Role = Role::new("kmh", Kind::Finite, "kmh kph speedkmh speedkph")
    .or_else("speed")
    .never("mph mi miles m ms knots");
pub(crate) const ONEWAY: Role = Role::new("oneway", Kind::Text, "oneway isoneway");
pub(crate) const FROM: Role = Role::new("from", Kind::Text, "").or_else("u node1 nodea anode tail");
pub(crate) const FROM_KIND: Role = Role::new("from_kind", Kind::Text, "fromkind originkind");
pub(crate) const TO_KIND: Role = Role::new("to_kind", Kind::Text, "tokind destinationkind");
/// A lane's length or time, beside its cost.
pub(crate) const DISTANCE: Role = Role::new("distance", Kind::Cost, "").counting(Counts::Distance);
pub(crate) const TO: Role = Role::new("to", Kind::Text, "").or_else("v node2 nodeb bnode head");

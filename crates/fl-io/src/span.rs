/// Along a meridian, on the sphere that great circles are measured on.
const METRES_PER_DEGREE: f64 = 111_195.08;

/// The side of a square on the ground.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Span {
    /// In metres.
    Metres(f64),
    /// In the unit of the clients' projected system or plane, and in kilometres among latitudes.
    Bare(f64),
}

impl Span {
    /// In degrees of latitude.
    pub(crate) fn in_degrees(self) -> f64 {
        self.metres(1e3) / METRES_PER_DEGREE
    }

    /// In degrees of latitude, for points that have left a system with this unit.
    pub(crate) fn in_degrees_from(self, metres_per_unit: f64) -> f64 {
        self.metres(metres_per_unit) / METRES_PER_DEGREE
    }

    /// In a plane's unit. `None` if that would have to be known, and is not.
    pub(crate) fn on_plane(self, metres_per_unit: Option<f64>) -> Option<f64> {
        match self {
            Self::Metres(metres) => Some(metres / metres_per_unit?),
            Self::Bare(figure) => Some(figure),
        }
    }

    fn metres(self, per_unit: f64) -> f64 {
        match self {
            Self::Metres(metres) => metres,
            Self::Bare(figure) => figure * per_unit,
        }
    }
}

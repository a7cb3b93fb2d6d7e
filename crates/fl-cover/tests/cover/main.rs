//! fl-cover against enumeration, and against optima that HiGHS proved.

mod known_optima;
mod oracles;

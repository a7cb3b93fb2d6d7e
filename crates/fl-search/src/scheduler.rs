//! Which of several methods runs next. Each gets work in proportion to its recent successes.

#[derive(Debug, Clone, Copy)]
struct Account {
    share: f64,
    work: u64,
    runs: u32,
    merit: f64,
}

/// The record of some methods, which are numbered from 0.
#[derive(Debug, Clone)]
pub struct Scheduler {
    accounts: Vec<Account>,
    memory: f64,
}

impl Scheduler {
    /// Methods that are equally successful get work in proportion to their `shares`. Each run of
    /// a method multiplies the weight of its earlier successes by `memory`, which is below 1.
    pub fn new(shares: impl IntoIterator<Item = f64>, memory: f64) -> Self {
        let account = |share| Account { share, work: 0, runs: 0, merit: 0.0 };
        Self { accounts: shares.into_iter().map(account).collect(), memory }
    }

    /// The work that `method` has had for each success and unit of share, if `next` is added to it.
    pub fn price(&self, method: usize, next: u64) -> f64 {
        let Account { share, work, merit, .. } = self.accounts[method];
        (work + next) as f64 / (share * (1.0 + merit))
    }

    /// The one of least [price](Self::price) among `methods`, each with the work of its next run.
    pub fn choose(&self, methods: impl IntoIterator<Item = (usize, u64)>) -> Option<usize> {
        let priced = methods.into_iter().map(|(method, next)| (method, self.price(method, next)));
        priced.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(method, _)| method)
    }

    /// Notes a run that took `work`.
    pub fn record(&mut self, method: usize, work: u64, is_success: bool) {
        let account = &mut self.accounts[method];
        account.work += work;
        account.runs += 1;
        account.merit = self.memory * account.merit + f64::from(u8::from(is_success));
    }

    /// How often `method` has run.
    pub fn runs(&self, method: usize) -> u32 {
        self.accounts[method].runs
    }

    /// The work of all the runs.
    pub fn work(&self) -> u64 {
        self.accounts.iter().map(|account| account.work).sum()
    }
}

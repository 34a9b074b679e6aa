//! `dienst sync`

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use super::terminal::{self, say, warn};
use super::{Config, index};
use crate::{federation, ingest};

#[derive(Args)]
pub(super) struct Arguments {
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn run(config: &Config, arguments: &Arguments) -> Result<ExitCode> {
    let layout = config.load()?;
    if !layout.has_peers() {
        warn("There is nothing to sync: the layout file names no [[peer]] and no meta server.");
        return Ok(ExitCode::SUCCESS);
    }
    let lock = ingest::lock(&layout.state())?;
    let report = federation::sync(&layout, &terminal::progress(!arguments.quiet))?;
    drop(lock);
    report.warnings.iter().for_each(|warning| warn(format_args!("warning: {warning}")));
    report.lines.iter().filter(|_| !arguments.quiet).try_for_each(say)?;
    if layout.keeps_copies() {
        index::index(&layout, &index::Arguments::usual(arguments.quiet), &|| {})?;
    }
    Ok(ExitCode::SUCCESS)
}

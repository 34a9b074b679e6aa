//! `dienst export`

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::Args;

use super::Config;
use super::terminal::{self, say, warn};
use crate::export::{self, Outcome};
use crate::layout::BaseUrl;
use crate::model::{count, number};

#[derive(Args)]
pub(super) struct Arguments {
    /// The folder to write to; files that no export wrote are left alone
    #[arg(value_name = "OUT")]
    out: PathBuf,
    /// The address at which OUT will be served, if that is not the layout file's `url`
    #[arg(long, value_parser = |text: &str| BaseUrl::try_from(text.to_owned()))]
    url: Option<BaseUrl>,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn run(config: &Config, arguments: &Arguments) -> Result<ExitCode> {
    let (mut layout, started) = (config.load()?, Instant::now());
    layout.site.url = arguments.url.clone().or(layout.site.url);
    if layout.site.url.is_none() {
        warn(
            "warning: with no site.url in the layout file and no --url, the export has no sitemap, \
             feed, robots.txt, OpenSearch description or canonical links",
        );
    }
    let Outcome { documents, files, failures } =
        export::run(layout, &arguments.out, terminal::progress(!arguments.quiet))?;
    failures.iter().for_each(|failure| warn(format_args!("warning: {failure}")));
    if !arguments.quiet {
        say(format_args!(
            "Exported {} in {:.1} s: {} written, {} unchanged, {} removed.",
            count(documents, "document"),
            started.elapsed().as_secs_f32(),
            count(files.written, "file"),
            number(files.unchanged),
            number(files.removed),
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}

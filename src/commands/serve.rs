//! `dienst serve`

use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;

use anyhow::{Context, Result};
use clap::Args;

use super::terminal::{say, warn};
use super::{Config, index};
use crate::gateway;
use crate::http::preview::Server;
use crate::layout::Layout;

#[derive(Args)]
pub(super) struct Arguments {
    /// The port; 0 takes any that is free
    #[arg(long, default_value_t = 8080)]
    port: u16,
}

pub(super) fn run(config: &Config, arguments: &Arguments) -> Result<ExitCode> {
    let layout = config.load()?;
    let server = Server::bind(arguments.port).with_context(|| {
        format!("cannot listen on port {}; choose another with --port", arguments.port)
    })?;
    // The file is read for each request, as the gateway reads it.
    let load = || {
        let mut layout = Layout::load(&config.path)?;
        layout.site.url = None;
        Ok(layout)
    };
    thread::scope(|scope| {
        let (published, first) = mpsc::channel();
        let layout = &layout;
        scope.spawn(move || {
            let indexed =
                index::index(layout, &index::Arguments::default(), &|| _ = published.send(Ok(())));
            // Once the server is up, nobody is waiting to hear of a failure.
            if let Err(mpsc::SendError(Err(error))) =
                indexed.map_or_else(|error| published.send(Err(error)), Ok)
            {
                warn(format_args!("dienst: {error:#}"));
            }
        });
        first.recv()??;
        drop(first);
        say(format_args!("Serving at http://{}/ until you press Ctrl-C", server.address))?;
        server.run(&|request, send| gateway::answer(request, &load, send));
        Ok(ExitCode::SUCCESS)
    })
}

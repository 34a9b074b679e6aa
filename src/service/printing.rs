//! Sends pages to a printer: the one program that the gateway may start.

use std::io;
use std::ops::RangeInclusive;
use std::process::{Command, Stdio};

use super::{Error, Held, Library, Result};
use crate::layout::Printer;

impl Library {
    /// The printers that this client may use.
    pub fn printers(&self) -> impl Iterator<Item = &Printer> {
        self.layout.printers.iter().filter(|printer| printer.allow.includes(&self.client))
    }

    pub fn printer(&self, name: &str) -> Result<&Printer> {
        match self.printers().find(|printer| *printer.name == name) {
            Some(printer) => Ok(printer),
            None if self.layout.printers.iter().any(|printer| *printer.name == name) => {
                Err(Error::Forbidden(format!("the printer {name} is not for this client")))
            }
            None => Err(Error::NotFound(format!("there is no printer {name}"))),
        }
    }
}

impl Held<'_> {
    /// Nothing from the request or the record reaches the spooler's arguments or environment.
    pub fn submit(&self, printer: &Printer, pages: Option<RangeInclusive<u32>>) -> Result<()> {
        let mut postscript = self.print(pages)?.data.into_reader();
        let usual = ["lp", "-s", "-d", &printer.name].map(str::to_owned);
        let command = if printer.command.is_empty() { &usual[..] } else { &printer.command };
        let mut spool = || {
            let mut spooler = Command::new(&command[0])
                .args(&command[1..])
                .env_clear()
                .env("PATH", "/usr/local/bin:/usr/bin:/bin")
                .envs(
                    ["PATH", "CUPS_SERVER"]
                        .iter()
                        .filter_map(|name| Some((name, std::env::var_os(name)?))),
                )
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()?;
            let copied = spooler
                .stdin
                .take()
                .map_or(Ok(0), |mut input| io::copy(&mut postscript, &mut input));
            match spooler.wait()? {
                status if status.success() => copied.map(drop),
                status => Err(io::Error::other(format!("the spooler ended with {status}"))),
            }
        };
        spool().map_err(|error: io::Error| {
            Error::Unavailable(format!(
                "the printer {} did not take the job: {error}",
                *printer.name
            ))
        })
    }
}

//! Where a document that is not here can be had: at a known site, or where DNS says.

use std::time::Instant;

use super::client::{Client, Failure};
use super::{Description, Directory, Known, Remote, dns, in_parallel};
use crate::layout::{BaseUrl, Layout};
use crate::model::{DocId, url};

/// The most answers of DNS that are followed for one name.
const MOST_ANSWERS: usize = 8;

#[derive(Default)]
pub(crate) struct Location {
    /// The document's page at the first site to say that it has it.
    pub page: Option<String>,
    /// What a site said of having withdrawn it.
    pub gone: Option<String>,
    /// Links and words of protocols that we do not speak, for a person to follow.
    pub hints: Vec<String>,
    /// The sites that might have it, but did not answer.
    pub unanswered: Vec<String>,
}

enum Lead {
    Site(Box<Known>),
    Page(String),
}

impl Lead {
    fn url(&self) -> &str {
        match self {
            Lead::Site(known) => known.url(),
            Lead::Page(url) => url,
        }
    }
}

pub(crate) fn locate(layout: &Layout, id: &DocId, deadline: Instant) -> Location {
    let mut location = Location::default();
    let sites = Directory::others(layout)
        .into_iter()
        .filter(|known| known.may_hold(&id.publisher) && known.description.offers("rep"));
    let mut leads: Vec<_> = sites.map(|known| Lead::Site(Box::new(known))).collect();
    if let Some(suffix) =
        layout.federation.dns_suffix.as_ref().filter(|_| super::wire::is_name(&id.publisher))
    {
        // A silent name server must leave time for the sites that are known already.
        let halfway = deadline - deadline.saturating_duration_since(Instant::now()) / 2;
        if follow(
            layout,
            id,
            &format!("{}.{}", id.publisher, **suffix),
            halfway,
            &mut leads,
            &mut location.hints,
        )
        .is_err()
        {
            location.unanswered.push("the name server".to_owned());
        }
    }
    let mut waiting: Vec<_> = leads.iter().map(|lead| Some(lead.url().to_owned())).collect();
    let id = id.clone();
    let ask = move |lead| match lead {
        Lead::Site(known) => {
            let own_name = known
                .description
                .publisher(&id.publisher)
                .map_or(&id.publisher, |publisher| &publisher.id);
            Remote::peer(&known, Some(deadline)).page_of(&DocId::new(own_name, &id.local))
        }
        Lead::Page(url) => match Client::new(Some(deadline), true).open(&url, 0) {
            Ok(_) | Err(Failure::Status(300..400, _)) => Ok(url),
            Err(failure) => Err(failure),
        },
    };
    for (place, answer) in in_parallel(leads, deadline, ask) {
        match answer {
            Ok(page) => return Location { page: Some(page), ..location },
            Err(Failure::Status(410, said)) => location.gone = Some(said),
            Err(Failure::Status(400 | 404 | 501, _)) => {}
            Err(_) => continue,
        }
        waiting[place] = None;
    }
    location.unanswered.extend(waiting.into_iter().flatten());
    location
}

/// Reads a publisher's records, and through `DNS` the document's own.
fn follow(
    layout: &Layout,
    id: &DocId,
    name: &str,
    deadline: Instant,
    leads: &mut Vec<Lead>,
    hints: &mut Vec<String>,
) -> std::io::Result<()> {
    let mut records = dns::texts(layout, name, deadline)?;
    records.truncate(MOST_ANSWERS);
    for suffix in records.clone().iter().filter_map(|record| record.strip_prefix("DNS ")) {
        records.extend(
            dns::texts(layout, &format!("{}.{suffix}", id.local), deadline)?
                .into_iter()
                .take(MOST_ANSWERS),
        );
    }
    for record in records {
        let words: Vec<_> = record.split(' ').collect();
        let page = record.strip_prefix("WWW:").map(str::trim);
        let lead = match (&*words[0].to_ascii_uppercase(), &words[1..], page) {
            (_, _, Some(url))
                if BaseUrl::try_from(url.split('?').next().unwrap_or_default().to_owned())
                    .is_ok()
                    && !url.contains(' ') =>
            {
                Lead::Page(url.to_owned())
            }
            ("CSTR", [base], _) if BaseUrl::try_from((*base).to_owned()).is_ok() => {
                let description = Description {
                    url: base.trim_end_matches('/').to_owned(),
                    ..Description::default()
                };
                Lead::Site(Box::new(Known { description, ..Known::default() }))
            }
            ("DNS", ..) => continue,
            (protocol, rest, _) => {
                hints.push(match (protocol, rest) {
                    ("CSTR5A.FTP" | "CSTR5B.FTP", [host, path]) => format!(
                        "ftp://{host}/{}/{}/",
                        url::path(path.trim_matches('/')),
                        url::path(&id.local)
                    ),
                    ("FTP", [host, path]) => {
                        format!("ftp://{host}/{}", url::path(path.trim_start_matches('/')))
                    }
                    _ => page.unwrap_or(&record).to_owned(),
                });
                continue;
            }
        };
        if leads.iter().all(|known| known.url() != lead.url()) {
            leads.push(lead);
        }
    }
    Ok(())
}

//! The JSON API.

use serde::Serialize;

use super::Call;
use super::search_form;
use super::ui::Target;
use crate::http::Response;
use crate::model::{Document, Format, Rights, Tag};
use crate::service::{Error, Result};

fn json(value: &impl Serialize) -> Response<'static> {
    let mut text = serde_json::to_vec(value).unwrap_or_default();
    text.push(b'\n');
    Response::of("application/json", text)
}

pub(super) fn failure(error: &Error) -> Response<'static> {
    json(&serde_json::json!({ "error": error.to_string() }))
}

#[derive(Serialize)]
struct Brief<'a> {
    docid: String,
    title: Option<&'a str>,
    authors: Vec<&'a str>,
    date: Option<&'a str>,
}

impl<'a> Brief<'a> {
    fn of(document: &'a Document) -> Self {
        let record = &document.record;
        let (title, date) = (record.title(), record.first(Tag::Date));
        Brief { docid: document.id.to_string(), title, authors: record.authors().collect(), date }
    }
}

#[derive(Serialize)]
struct Full<'a> {
    #[serde(flatten)]
    brief: Brief<'a>,
    title_guessed: bool,
    r#abstract: Option<&'a str>,
    pages: Option<u32>,
    rights: Rights,
    formats: Vec<Offered>,
}

#[derive(Serialize)]
struct Offered {
    format: Format,
    r#type: String,
    bytes: Option<u64>,
    url: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pages: Option<u32>,
    derived: bool,
}

pub(super) fn document<'a>(call: &Call<'a>) -> Result<Response<'a>> {
    let (held, base) = (call.document()?, call.base());
    let formats = held.offers().into_iter().map(|offer| Offered {
        url: format!("{base}{}", Target::content(&held, &offer, 1).path()),
        format: offer.format,
        bytes: offer.bytes,
        pages: offer.pages,
        derived: offer.stored.is_none(),
        r#type: offer.media_type,
    });
    let document = &held.document;
    Ok(json(&Full {
        brief: Brief::of(document),
        title_guessed: document.title_is_guessed,
        r#abstract: document.record.first(Tag::Abstract),
        pages: document.pages(),
        rights: held.series.rights,
        formats: formats.collect(),
    }))
}

#[derive(Serialize)]
struct Answer<'a> {
    total: usize,
    hits: Vec<Hit<'a>>,
    unanswered: Vec<String>,
}

#[derive(Serialize)]
struct Hit<'a> {
    #[serde(flatten)]
    brief: Brief<'a>,
    score: f32,
    snippet: &'a str,
    pages: &'a [u32],
}

pub(super) fn search<'a>(call: &Call<'a>) -> Result<Response<'a>> {
    if call.parameters.get("scope").is_some_and(|scope| !matches!(scope, "local" | "all")) {
        return Err(Error::BadRequest("`scope` must be `local` or `all`".into()));
    }
    let results = call.library.search(&search_form::read(call)?)?;
    let hits = results.hits.iter().map(|found| Hit {
        brief: Brief::of(&found.document),
        score: found.score,
        snippet: &found.snippet.text,
        pages: &found.pages,
    });
    Ok(json(&Answer { total: results.total, hits: hits.collect(), unanswered: Vec::new() }))
}

//! Where a series' root stood on an FTP or web server.

use serde::Deserialize;

/// A path from a server's root, with no slash at its end.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct FormerPath(String);

impl TryFrom<String> for FormerPath {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.starts_with('/') && !text.contains(['?', '#']) {
            Ok(FormerPath(text.trim_end_matches('/').to_owned()))
        } else {
            Err(format!("`{text}`: expected a path with no host, such as `/pub/techreports`"))
        }
    }
}

impl FormerPath {
    /// What follows it in `path`, if that stays below it.
    pub fn strip_from<'p>(&self, path: &'p str) -> Option<&'p str> {
        let rest = path.strip_prefix(&self.0)?;
        let below = if rest.is_empty() { rest } else { rest.strip_prefix('/')? };
        below.split('/').all(|step| step != "..").then_some(below)
    }
}

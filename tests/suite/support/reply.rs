use serde_json::Value;

pub struct Reply {
    pub asked: String,
    pub status: u16,
    /// Names are in lower case.
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Reply {
    /// Reads an HTTP response or a CGI one; either has its status second on its first line.
    pub fn parse(asked: &str, raw: &[u8]) -> Reply {
        let end = raw.windows(4).position(|four| four == b"\r\n\r\n");
        let end =
            end.unwrap_or_else(|| panic!("{asked}: no head in {:?}", String::from_utf8_lossy(raw)));
        let mut lines = str::from_utf8(&raw[..end]).unwrap().split("\r\n");
        let status = lines.next().unwrap().splitn(3, ' ').collect::<Vec<_>>();
        assert!(status[1].len() == 3 && !status[2].is_empty(), "{asked}: {status:?}");
        let headers = lines.map(|line| line.split_once(':').unwrap());
        Reply {
            asked: asked.to_owned(),
            status: status[1].parse().unwrap(),
            headers: headers
                .map(|(name, value)| (name.to_ascii_lowercase(), value.trim().to_owned()))
                .collect(),
            body: raw[end + 4..].to_vec(),
        }
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.iter().find(|(known, _)| known == name).map_or("", |(_, value)| value)
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    #[track_caller]
    pub fn is(self, status: u16) -> Reply {
        assert_eq!(self.status, status, "{}: {}", self.asked, self.text());
        self
    }

    #[track_caller]
    pub fn has(self, part: &str) -> Reply {
        assert!(self.text().contains(part), "{}: no {part:?} in {}", self.asked, self.text());
        self
    }

    #[track_caller]
    pub fn lacks(self, part: &str) -> Reply {
        assert!(!self.text().contains(part), "{}: {part:?} in {}", self.asked, self.text());
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body)
            .unwrap_or_else(|error| panic!("{}: {error}: {}", self.asked, self.text()))
    }

    /// What a page links to or loads on its own server.
    pub fn links(&self) -> Vec<String> {
        let mut links = [self.attributes("href"), self.attributes("src")].concat();
        links.retain(|link| link.starts_with('/'));
        links
    }

    /// The values of an attribute, wherever a page has it.
    pub fn attributes(&self, name: &str) -> Vec<String> {
        let (text, opening) = (self.text(), format!(" {name}=\""));
        let values = text.split(&opening).skip(1);
        values.map(|rest| rest.split('"').next().unwrap().replace("&amp;", "&")).collect()
    }
}

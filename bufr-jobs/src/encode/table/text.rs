//! Text as octets. BUFR's is IA5, and nothing in a message says how other characters are encoded.

/// UTF-8, unless only Latin-1 fits: a text that filled its field in that must go back in.
#[derive(Clone, Debug)]
pub struct Text {
    utf8: Box<[u8]>,
    /// `None` if it is ASCII, has other characters, or would be read as UTF-8.
    latin: Option<Box<[u8]>>,
    pub needs: Needs,
}

/// The encodings that some texts cannot do without.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    pub latin: bool,
    utf8: bool,
}

impl Needs {
    pub fn and(self, other: Self) -> Self {
        Self { latin: self.latin || other.latin, utf8: self.utf8 || other.utf8 }
    }

    pub fn is_mixed(self) -> bool {
        self.latin && self.utf8
    }
}

impl Text {
    pub fn new(text: &str, room: usize) -> Self {
        let latin: Option<Box<[u8]>> = text.chars().map(|it| u8::try_from(it).ok()).collect();
        let latin = latin.filter(|it| str::from_utf8(it).is_err());
        let needs = Needs {
            latin: text.len() > room && latin.as_ref().is_some_and(|it| it.len() <= room),
            utf8: latin.is_none() && !text.is_ascii(),
        };
        Self { utf8: text.as_bytes().into(), latin, needs }
    }

    /// `is_latin` tells that another text of the message needs Latin-1.
    pub fn octets(&self, is_latin: bool) -> &[u8] {
        self.latin.as_ref().filter(|_| is_latin || self.needs.latin).unwrap_or(&self.utf8)
    }
}

//! A file that has been read.

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use crate::buffer::Buffer;
use crate::container::Unpacked;
use crate::departure::Noted;
use crate::lines::Lines;
use crate::numbers::Numbers;
use crate::scan::{self, Entry, Index, Layout};
use crate::shape::{PlacesByShape, Schemas, Shape};
use crate::structure::{self, Level};
use crate::{
    Departure, DepartureKind, Dictionary, Entity, Error, ErrorKind, Fault, Header, Instance,
    Limits, Values, container, repair,
};

/// An ISO 10303-21 file: its text, and an index of its instances.
pub struct Document {
    pub(crate) text: Buffer,
    pub(crate) layout: Layout,
    index: Index,
    pub(crate) schemas: Schemas,
    numbers: Numbers,
    /// Numbers given to instances that differ, so that a reference to one means nothing sure.
    ambiguous: BTreeSet<u64>,
    lines: OnceLock<Lines>,
    places_by_shape: OnceLock<PlacesByShape>,
    pub(crate) users: OnceLock<crate::users::Users>,
}

/// Every STEP file in a zip archive; or the one file that is no archive.
#[derive(Debug)]
#[non_exhaustive]
pub struct FileSet {
    /// The name of each in the archive, and its content or why that cannot be read. There is at
    /// least one. A file that is no archive has an empty name.
    pub members: Vec<(String, Result<Document, Error>)>,
    /// The index of the only member, or of the one that the archive names as its root.
    pub root: Option<usize>,
    /// The text of the archive's `stpa.ini`, if it has one.
    pub manifest: Option<String>,
}

impl FileSet {
    /// Reads the file at `path`; see [`Self::parse`].
    pub fn read(
        path: impl AsRef<Path>,
        dictionary: &'static Dictionary,
        limits: &Limits,
    ) -> Result<Self, Error> {
        Self::index(container::read_file(path.as_ref(), limits)?, dictionary, limits)
    }

    /// Reads each member as [`Document::parse`] does. The limits on size hold for all together.
    pub fn parse(
        bytes: Vec<u8>,
        dictionary: &'static Dictionary,
        limits: &Limits,
    ) -> Result<Self, Error> {
        Self::index(Buffer::Heap(bytes), dictionary, limits)
    }

    fn index(
        stored: Buffer,
        dictionary: &'static Dictionary,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let texts = container::unpack(stored, limits)?;
        let index = |text| Document::index(text, dictionary, limits);
        let members = texts.members.into_iter().map(|(name, text)| (name, text.and_then(index)));
        Ok(Self { members: members.collect(), root: texts.root, manifest: texts.manifest })
    }
}

impl Document {
    /// Reads the file at `path`; see [`Self::parse`].
    pub fn read(
        path: impl AsRef<Path>,
        dictionary: &'static Dictionary,
        limits: &Limits,
    ) -> Result<Self, Error> {
        Self::root(container::read_file(path.as_ref(), limits)?, dictionary, limits)
    }

    /// Reads a file's bytes, which may be gzip, zip or UTF-16. Entities that `dictionary` lacks are
    /// kept, and can be read untyped. A large file is scanned on the current rayon pool.
    ///
    /// A record that breaks the syntax is no error; [`Self::malformed`] lists it.
    ///
    /// Of a zip archive with several STEP files, this is the one that it names as its root, and an
    /// error if it names none. [`FileSet`] reads them all.
    pub fn parse(
        bytes: Vec<u8>,
        dictionary: &'static Dictionary,
        limits: &Limits,
    ) -> Result<Self, Error> {
        Self::root(Buffer::Heap(bytes), dictionary, limits)
    }

    fn root(
        stored: Buffer,
        dictionary: &'static Dictionary,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let mut texts = container::unpack(stored, limits)?;
        let count = texts.members.len();
        let root = texts.root.ok_or_else(|| {
            let message =
                format!("the zip archive holds {count} STEP files; unpack it and name them");
            Error::new(ErrorKind::Io, message)
        })?;
        Self::index(texts.members.swap_remove(root).1?, dictionary, limits)
    }

    fn index(
        Unpacked { bytes, is_padded }: Unpacked,
        dictionary: &'static Dictionary,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let (text, was_utf16) = container::decoded(bytes);
        let (layout, mut index) = scan::file(&text, limits)?;
        if was_utf16 {
            index.note(DepartureKind::Utf16.into(), 0, None);
        }
        if is_padded {
            index.note(DepartureKind::PaddedGzip.into(), 0, None);
        }
        let (numbers, repeated) = Numbers::new(&index.entries);
        let mut document = Self {
            schemas: Schemas::new(&index.shapes, dictionary),
            text,
            layout,
            index,
            numbers,
            ambiguous: BTreeSet::new(),
            lines: OnceLock::new(),
            places_by_shape: OnceLock::new(),
            users: OnceLock::new(),
        };
        for (place, body) in repair::with_omitted_values(&document) {
            document.index.mend(place, &body, DepartureKind::OmittedValue);
        }
        let of_sections = structure::departures(&document);
        document.index.noted.extend(of_sections);
        for place in repeated {
            document.note_repeated(place);
        }
        document.index.noted.sort_by_key(|noted| noted.offset);
        Ok(document)
    }

    fn note_repeated(&mut self, place: u32) {
        let (entry, again) = (self.entry(place), Instance::new(self, place));
        let same = |first: Instance<'_>| {
            first.type_name() == again.type_name() && first.body_text() == again.body_text()
        };
        if !self.ambiguous.contains(&entry.number) && !self.get(entry.number).is_some_and(same) {
            self.ambiguous.insert(entry.number);
        }
        self.index.note(DepartureKind::DuplicateNumber.into(), entry.start(), Some(entry.number));
    }

    /// The header section.
    pub fn header(&self) -> Header<'_> {
        Header(self)
    }

    /// The dictionary that the document was read with.
    pub fn dictionary(&self) -> &'static Dictionary {
        self.schemas.dictionary
    }

    /// The count of instances, over all data sections.
    pub fn len(&self) -> usize {
        self.index.entries.len()
    }

    /// Whether there is no instance.
    pub fn is_empty(&self) -> bool {
        self.index.entries.is_empty()
    }

    /// The instance of this number; the first, if several have it.
    #[inline(always)]
    pub fn get(&self, number: u64) -> Option<Instance<'_>> {
        self.numbers.place(number).map(|place| Instance::new(self, place))
    }

    /// The instance with this [`Instance::index`].
    #[inline]
    pub fn at(&self, index: usize) -> Option<Instance<'_>> {
        (index < self.len()).then(|| Instance::new(self, index as u32))
    }

    /// Every instance, in file order.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = Instance<'_>> + Clone {
        (0..self.len() as u32).map(|place| Instance::new(self, place))
    }

    /// Every instance of `E` or of a subtype, in file order. `E` may be of any schema.
    pub fn all<'a, E: Entity<'a>>(&'a self) -> impl ExactSizeIterator<Item = E> + use<'a, E> {
        let schema = self.schema_of(E::DICTIONARY);
        self.places_of(&self.schemas.at(schema).shapes, E::INDEX)
            .into_iter()
            .map(move |place| E::wrap(Instance::new(self, place).with_schema(schema)))
    }

    pub(crate) fn places_by_shape(&self) -> &PlacesByShape {
        self.places_by_shape
            .get_or_init(|| PlacesByShape::new(&self.index.entries, self.index.shapes.len()))
    }

    fn places_of(&self, shapes: &[Shape], entity: u16) -> Vec<u32> {
        let by_shape = self.places_by_shape();
        let mut places = Vec::new();
        for (index, shape) in shapes.iter().enumerate() {
            if shape.is(entity) {
                places.extend_from_slice(by_shape.of(index));
            }
        }
        places.sort();
        places
    }

    /// Everything that was forgiven, in file order.
    pub fn departures(&self) -> impl Iterator<Item = Departure> {
        self.departures_of(DepartureKind::ALL)
    }

    /// The departures of these kinds, in file order.
    pub fn departures_of(&self, wanted: &[DepartureKind]) -> impl Iterator<Item = Departure> {
        let allows_utf8 = self.header().implementation_level().trim_start().starts_with('4');
        let allows_values = Level::of(self) == Level::Values;
        // Only a schema tells whether `.UNSET.` is an item, so in an unknown entity it may be one.
        let is_known = |number| self.get(number).is_some_and(|own| !own.shape().slots.is_empty());
        self.index.noted.iter().flat_map(move |&Noted { kinds, offset, instance }| {
            let departs = move |kind: &DepartureKind| match kind {
                DepartureKind::UnescapedUnicode => !allows_utf8,
                DepartureKind::ExternalValue => !allows_values,
                DepartureKind::UnsetWord => instance.is_some_and(is_known),
                _ => true,
            };
            let kinds = kinds.iter().filter(move |kind| wanted.contains(kind) && departs(kind));
            kinds.map(move |kind| Departure { kind, line: self.line_at(offset), instance })
        })
    }

    pub(crate) fn departs(&self, place: u32, kind: DepartureKind) -> bool {
        let (noted, start) = (&self.index.noted, self.entry(place).start());
        let from_here = noted[noted.partition_point(|one| one.offset < start)..].iter();
        from_here
            .take_while(|one| one.offset == start)
            .any(|one| one.kinds.iter().any(|own| own == kind))
    }

    /// The records that break the syntax, in file order. Each is an instance with its number and
    /// entity names but no values, and reading an attribute of it gives this fault.
    pub fn malformed(&self) -> impl Iterator<Item = Fault> {
        self.layout.malformed.keys().filter_map(|&start| self.malformation_at(start))
    }

    pub(crate) fn malformation_at(&self, start: usize) -> Option<Fault> {
        let record = self.layout.malformed.get(&start)?;
        let (line, at) = (self.line_at(start), self.line_at(record.offset));
        let place = if at == line { String::new() } else { format!(" on line {at}") };
        let message = format!("the record is malformed{place}: {}", record.cause);
        Some(Fault { instance: record.number, line, message })
    }

    /// Edition 3's anchors: each name without its angle brackets, and its item as written.
    pub fn anchors(&self) -> impl Iterator<Item = (&str, &str)> {
        self.layout.anchors.iter().map(|(name, item)| (name.as_str(), item.as_str()))
    }

    /// The resource that edition 3's reference section gives for an instance number. It is never fetched.
    pub fn external(&self, number: u64) -> Option<&str> {
        self.layout.references.get(&('#', number)).map(String::as_str)
    }

    /// Each data section: its name and schema, which edition 1 lacks, and the indexes of its instances.
    pub fn sections(&self) -> impl Iterator<Item = (Option<Values<'_>>, Range<usize>)> {
        let sections = &self.layout.sections;
        let ends = sections.iter().skip(1).map(|section| section.0).chain([self.len()]);
        sections.iter().zip(ends).map(|((first, parameters), end)| {
            (parameters.as_ref().map(|text| Values::new(self, text)), *first..end)
        })
    }

    /// For each of [`Self::sections`], the string of `FILE_SCHEMA` that it names, if it names one.
    pub fn section_schemas(&self) -> Vec<Option<String>> {
        let declared = self.header().schemas().into_iter().rev();
        let declared: HashMap<_, _> =
            declared.map(|own| (structure::schema_name(&own), own)).collect();
        let named = |parameters| declared.get(&structure::name_and_schema(parameters)?.1).cloned();
        self.sections().map(|(parameters, _)| parameters.and_then(named)).collect()
    }

    /// The content of edition 3's signature sections. They are not verified.
    pub fn signatures(&self) -> &[String] {
        &self.layout.signatures
    }

    pub(crate) fn line_at(&self, offset: usize) -> u64 {
        self.lines.get_or_init(|| Lines::new(&self.text)).line(&self.text, offset)
    }

    #[inline]
    pub(crate) fn entry(&self, place: u32) -> Entry {
        self.index.entries[place as usize]
    }

    /// The text of an instance from its first parenthesis onwards, without comments.
    #[inline]
    pub(crate) fn body(&self, place: u32) -> &[u8] {
        self.index.body(&self.text, self.entry(place))
    }

    #[inline]
    pub(crate) fn is_ambiguous(&self, number: u64) -> bool {
        !self.ambiguous.is_empty() && self.ambiguous.contains(&number)
    }

    #[inline]
    pub(crate) fn schema_of(&self, dictionary: &'static Dictionary) -> u32 {
        self.schemas.position(dictionary, &self.index.shapes)
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Document").field("instances", &self.len()).finish_non_exhaustive()
    }
}

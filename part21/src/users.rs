//! Who refers to whom: the reverse index of a document.

use crate::search::{self, is};
use crate::text::closing_apostrophe;
use crate::value::leading_number;
use crate::{Attribute, Document, Entity, Fault, Instance, Value};

/// For each instance, the places of those that refer to it: in file order, and each once.
pub(crate) struct Users {
    places: Vec<u32>,
    /// Where each instance's users start, and lastly their count.
    starts: Vec<usize>,
}

impl Users {
    fn new(document: &Document) -> Self {
        let (mut uses, mut latest_user) = (Vec::new(), vec![u32::MAX; document.len()]);
        let mut starts = vec![0; document.len() + 1];
        for user in document.instances() {
            for target in references(user.body_text()).filter_map(|number| document.get(number)) {
                if std::mem::replace(&mut latest_user[target.index()], user.place()) != user.place()
                {
                    uses.push((target.place(), user.place()));
                    starts[target.index()] += 1;
                }
            }
        }
        (0..document.len()).for_each(|place| starts[place + 1] += starts[place]);
        let mut places = vec![0; uses.len()];
        for (target, user) in uses.into_iter().rev() {
            starts[target as usize] -= 1;
            places[starts[target as usize]] = user;
        }
        Self { places, starts }
    }

    fn of(&self, place: usize) -> &[u32] {
        &self.places[self.starts[place]..self.starts[place + 1]]
    }
}

/// The instance numbers in parameters that have no comment. No other value is decoded.
pub(crate) fn references(text: &[u8]) -> impl Iterator<Item = u64> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            at += 1 + search::first(&text[at..], |lane| is(lane, b'#') | is(lane, b'\''))?;
            if text[at - 1] == b'\'' {
                at = closing_apostrophe(text, at)? + 1;
            } else if let (number, 1..) = leading_number(&text[at..]) {
                return Some(number);
            }
        }
    })
}

impl<'a> Instance<'a> {
    /// Every instance that refers to this one, in file order and each once.
    /// The first call on a document indexes all of it.
    pub fn users(self) -> impl ExactSizeIterator<Item = Instance<'a>> + Clone {
        let users = self.document.users.get_or_init(|| Users::new(self.document));
        users
            .of(self.index())
            .iter()
            .map(move |&place| Instance::new(self.document, place).with_schema(self.schema()))
    }

    /// EXPRESS's `USEDIN`: the [users](Self::users) that are an `E` and hold this instance in
    /// `attribute`, alone or in an aggregate. The attribute is one of `E` or of a supertype.
    pub fn used_in<E: Entity<'a>>(
        self,
        attribute: Attribute<impl Sized>,
    ) -> impl Iterator<Item = E> {
        self.uses::<E>(attribute.entity, attribute.position).map(|(user, _)| user)
    }

    /// Each user in a role, with how often it holds this instance there.
    fn uses<E: Entity<'a>>(self, entity: u16, position: u16) -> impl Iterator<Item = (E, usize)> {
        self.users().filter_map(move |user| {
            let user = user.cast::<E>()?;
            let value = user.untyped().parameter(entity, position)?;
            let count = occurrences(value, self.number());
            (count > 0).then_some((user, count))
        })
    }
}

/// The reader limits the nesting of values, and with it the recursion.
fn occurrences(value: Value<'_>, number: u64) -> usize {
    match value {
        Value::Reference(reference) => usize::from(reference.number() == number),
        Value::List(inner) | Value::Typed(_, inner) => {
            inner.map(|member| occurrences(member, number)).sum()
        }
        _ => 0,
    }
}

/// For generated code: the inverse attributes of `owner` that are `FOR` this one.
#[doc(hidden)]
impl<T> Attribute<T> {
    pub fn inverse_set<'a, E: Entity<'a>>(self, owner: &Instance<'a>) -> Vec<E> {
        owner.used_in(self).collect()
    }

    pub fn inverse_bag<'a, E: Entity<'a>>(self, owner: &Instance<'a>) -> Vec<E> {
        let uses = owner.uses(self.entity, self.position);
        uses.flat_map(|(user, count)| std::iter::repeat_n(user, count)).collect()
    }

    pub fn inverse_one<'a, E: Entity<'a>>(
        self,
        owner: &Instance<'a>,
        name: &str,
    ) -> Result<E, Fault> {
        match self.inverse_set(owner)[..] {
            [user] => Ok(user),
            ref users => {
                let (count, entity) = (users.len(), E::DICTIONARY.at(E::INDEX).name());
                let problem = format!("{name} must be one {entity}, but {count} refer to it");
                Err(Fault::new(*owner, problem))
            }
        }
    }
}

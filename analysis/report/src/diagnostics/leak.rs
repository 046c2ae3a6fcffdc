//! `leak`: the context may learn a restricted name.

use mobilens_db::{Alarm, Analysed, AnalysedSystem, Code, Document};
use mobilens_lower::Value;
use mobilens_model::{ActionId, sorted};
use mobilens_prove::{Hop, Leak};
use mobilens_resolve::{BinderId, BinderKind, Property, Term, UseId};
use mobilens_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::builder::allow_hint;
use crate::calculus::vocabulary;
use crate::diagnostic::Diagnostic;
use crate::narrate::tell;
use crate::phrase::list;
use crate::quote::Quote;
use crate::vocabulary::Exposure;

/// How many hops are shown at each end of a long route. Each takes two notes, and the ends say how the name gets out.
const HOPS_AT_EACH_END: usize = 3;

pub(super) fn check(analysed: &Analysed) -> impl Iterator<Item = Diagnostic> {
    let document = &analysed.document;
    let mut namesakes: FxHashMap<&str, usize> = FxHashMap::default();
    for &binder in analysed.leaks.keys() {
        *namesakes.entry(document.source.binder_name(binder)).or_default() += 1;
    }
    analysed.leaks.iter().map(move |(&binder, leak)| {
        let name = document.name(binder);
        let is_namesake = |other: BinderId| is_namesake(document, binder, other);
        let channel = leak.place.and_then(|output| document.channel(output)).map(|it| document.program.uses[it].binder);
        let holder = leak.finding.subject.and_then(|subject| leak.system.binder(subject));
        let subject = if namesakes[document.source.binder_name(binder)] > 1 {
            format!("The {name} of line {}", analysed.lines().cite(document.source.binder_range(binder).start()))
        } else if holder != Some(binder) && channel.into_iter().chain(holder).any(is_namesake) {
            format!("The restricted {name}")
        } else {
            name.to_string()
        };
        let diagnostic = diagnostic(analysed, binder, &subject, leak)
            .shown_by(leak.trace.map(|it| tell(analysed, leak.system, it, None)));
        if analysed.is_quiet_leak(binder) { quiet(document, binder, diagnostic) } else { diagnostic }
    })
}

/// A protocol gives many of its names away on purpose, and says by assertions which it must keep.
fn quiet(document: &Document, binder: BinderId, diagnostic: Diagnostic) -> Diagnostic {
    let is_asserted = |property: &Property| matches!(property, Property::Secret(names) if names.contains(&binder));
    let (name, spelling) = (document.name(binder), document.source.binder_name(binder));
    let hint = match document.program.assertions.values().flatten().any(is_asserted) {
        true => format!("See `assert secret {spelling};` for the verdict."),
        false => format!("This is usual for a nonce. If {name} must stay secret, add `assert secret {spelling};`."),
    };
    let opening = if diagnostic.trace.is_some() { "The context can learn" } else { "The context may learn" };
    diagnostic.hint(hint).quiet(opening, name)
}

fn is_namesake(document: &Document, one: BinderId, other: BinderId) -> bool {
    one != other && document.source.binder_name(one) == document.source.binder_name(other)
}

fn diagnostic(analysed: &Analysed, binder: BinderId, subject: &str, alarm: &Alarm<Leak>) -> Diagnostic {
    let Alarm { system, finding: leak, place, trace } = alarm;
    let (document, is_sure) = (&analysed.document, trace.is_some());
    let name = document.name(binder);
    let (title, leaks, sends, gets) =
        if is_sure { ("Leak", "leaks", "sends", "gets") } else { ("Possible leak", "may leak", "can send", "may get") };
    let exposed = place.filter(|_| leak.subject.is_some()).and_then(|output| {
        let exposure = match document.channel(output) {
            Some(channel) => channel_exposure(analysed, system, leak, binder, channel),
            None => {
                vocabulary(document).exposure(document, system, leak, output, if is_sure { "can" } else { "may" })?
            }
        };
        Some((output, exposure))
    });
    let Some((output, exposure)) = exposed else {
        let message = format!("{subject} {leaks} to the context.");
        return Diagnostic::new(Code::Leak, document.source.binder_range(binder), title, message);
    };
    let (quote, reason) = (document.quote(output), exposure.reason);
    let is_wrapped = document.sent(output).iter().all(|term| matches!(term, Term::Compound(_)));
    let how = if is_wrapped { "in a term that the context can open" } else { "to the context" };
    let advice = if is_wrapped { "Encrypt it with a key that the context cannot learn." } else { &exposure.advice };
    let message = format!("{subject} {leaks}: {quote} {sends} it {how}, because {reason}.");
    let mut diagnostic = Diagnostic::new(Code::Leak, document.focus(output), title, message)
        .label(format!("the context {gets} {name} here"))
        .hint(allow_hint(advice, Code::Leak));
    let mut route = route(document, system, binder, &leak.route);
    // A terminal shows the hops in the order of the text, so they are numbered. A trace has numbers of its own.
    if route.len() > 1 && !is_sure {
        (1..).zip(&mut route).for_each(|(number, (_, message))| *message = format!("{number}. {message}"));
    }
    for (range, message) in route.into_iter().chain(exposure.place) {
        diagnostic = diagnostic.related(range, message);
    }
    let others = sorted(leak.outputs.iter().filter_map(|&it| system.process(it)).filter(|&it| it != output));
    diagnostic.related_all(others.into_iter().map(|other| (document.focus(other), format!("{name} may leak here too"))))
}

fn route(document: &Document, system: &AnalysedSystem, binder: BinderId, hops: &[Hop]) -> Vec<(TextRange, String)> {
    let name = document.name(binder);
    let mut steps = vec![(document.source.binder_range(binder), format!("{name} is created here"))];
    let skipped = HOPS_AT_EACH_END..hops.len().saturating_sub(HOPS_AT_EACH_END);
    let skipped = if skipped.len() > 1 { skipped } else { 0..0 };
    for (index, hop) in hops.iter().enumerate().filter(|(index, _)| !skipped.contains(index)) {
        if let Some(sender) = system.process(hop.sender).filter(|&it| !document.sent(it).is_empty()) {
            let on = document.channel(sender).map(|it| on_channel(document, system, it, hop)).unwrap_or_default();
            let later = (index > 0 && index == skipped.end).then(|| format!("{} hops later, ", skipped.len()));
            steps.push((document.focus(sender), format!("{}it is sent{on}", later.unwrap_or_default())));
        }
        if let Some(receiver) = system.process(hop.receiver)
            && let Some(&variable) = document.received(receiver).get(hop.position as usize)
        {
            steps.push((document.focus(receiver), format!("it is received as {}", document.name(variable))));
        }
    }
    steps
}

/// Names the channel of a hop, as in " on `to`, which is `outbox`".
fn on_channel(document: &Document, system: &AnalysedSystem, channel: UseId, hop: &Hop) -> String {
    let origins_at = |name: UseId, action: ActionId| {
        let probes = system.map.values_of_use(document.program, name).into_iter().filter_map(|value| match value {
            Value::Probe(probe) if probe.action == action => Some(probe),
            _ => None,
        });
        sorted(probes.flat_map(|probe| system.facts.origins(probe)))
    };
    let mut origins = origins_at(channel, hop.sender);
    if let Some(heard) = system.process(hop.receiver).and_then(|receiver| document.channel(receiver)) {
        let heard = origins_at(heard, hop.receiver);
        origins.retain(|origin| heard.binary_search(origin).is_ok());
    }
    let name =
        |origin| system.binder(origin).map_or("a name of the context".into(), |it| document.name(it).to_string());
    let written = document.used_name(channel).to_string();
    match &sorted(origins.into_iter().map(name))[..] {
        [only] if *only != written => format!(" on {written}, which is {only}"),
        [] | [_] => format!(" on {written}"),
        names => format!(" on {written}, which can be {}", list(names.iter().map(|it| it.as_str().into()), "or")),
    }
}

fn channel_exposure(
    analysed: &Analysed,
    system: &AnalysedSystem,
    leak: &Leak,
    leaked: BinderId,
    channel: UseId,
) -> Exposure {
    let document = &analysed.document;
    let written = document.program.uses[channel].binder;
    let holder = leak.subject.and_then(|subject| system.binder(subject));
    let is_other = |binder| holder != Some(leaked) && is_namesake(document, leaked, binder);
    let apart = |binder| if is_other(binder) { " (another name with this spelling)" } else { "" };
    let channel = document.name(written);
    let Some(subject) = holder.filter(|_| !leak.subject_from_context) else {
        return Exposure {
            reason: format!("the context can choose the channel {channel}{}", apart(written)),
            place: Some((document.source.binder_range(written), format!("the context can supply {channel}"))),
            advice: format!("Accept {channel} only from a process that you trust."),
        };
    };
    let name = document.name(subject);
    let because = |fact: &str| match name == channel {
        true => format!("the channel {name}{} {fact}", apart(subject)),
        false => format!("{channel}{} can be {name}{}, and the channel {name} {fact}", apart(written), apart(subject)),
    };
    let advice = "Send it on a restricted channel.".to_owned();
    let leaks = if analysed.surely_leaks(subject) { "leaks" } else { "may leak" };
    match document.program.binders[subject].kind {
        BinderKind::Private | BinderKind::Restricted(_) => Exposure {
            reason: because(&format!("{leaks} too")),
            place: analysed.leaking_output(subject).map(|it| (document.focus(it), format!("{name} {leaks} here"))),
            advice: format!("Keep {name} secret, or use another channel."),
        },
        BinderKind::Parameter(definition) => {
            let definition = document.definition_link(definition);
            let place = format!("nothing calls {definition}, so its parameters are public");
            let place = Some((document.source.binder_range(subject), place));
            Exposure { reason: because("is public"), place, advice }
        }
        _ => Exposure { reason: because("is public"), place: None, advice },
    }
}

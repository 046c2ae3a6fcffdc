//! Designs in `.pi`. A `tau` after a failed test marks what should never happen.

use super::script::{Script, times};
use crate::tree::joined;

pub const ALL: &[fn(&mut Script) -> String] = &[
    sessions,
    sessions,
    sessions,
    sessions,
    locks,
    locks,
    permits,
    pool,
    store,
    store,
    cells,
    cells,
    queue_lock,
    stack,
    queue,
    nested_calls,
    future,
    handles,
    ring,
    workers,
    subscribers,
];

/// A random protocol between each client and a server, on a channel of their own.
fn sessions(s: &mut Script) -> String {
    let is_sequential = s.chance(4);
    let (rounds, end) = (s.rng.usize(1..=5), if is_sequential { "Server" } else { "0" });
    let [client, server] = Protocol { s, end, loops: 0 }.rest(rounds);
    let (opening, accepting) = s.one_of(&[
        ("new s.shop<s>", "shop(s)"),
        ("new s.shop<s>", "shop(s)"),
        ("new r.shop<r>.r(s)", "shop(r).new s.r<s>"),
        ("shop(s)", "new s.shop<s>"),
    ]);
    let servers = match is_sequential {
        true => {
            s.define(&format!("Server := {accepting}.{server}"));
            times(s.rng.usize(1..=2), "Server")
        }
        false => format!("!{accepting}.{server}"),
    };
    let clients = s.clients(&format!("new v.{opening}.{client}"));
    format!("{servers} | {clients} | lock<> | !echo(vx, r).r<vx>")
}

struct Protocol<'a> {
    s: &'a mut Script,
    /// What the server does after a session.
    end: &'static str,
    loops: usize,
}

impl Protocol<'_> {
    /// The client's side and the server's. Both know the channel `s`, and the client has a name `v`.
    fn rest(&mut self, rounds: usize) -> [String; 2] {
        if rounds == 0 {
            return ["tau".to_owned(), self.end.to_owned()];
        }
        let [client, server] = self.rest(rounds - 1);
        match self.s.rng.u32(..13) {
            0 | 1 => [format!("s<v>.{client}"), format!("s(vx).{server}")],
            2 | 3 => [format!("s(vy).{client}"), format!("new vz.s<vz>.{server}")],
            4 => [format!("s<v>.s(vy).if vy = v then {client} else tau"), format!("s(vx).s<vx>.{server}")],
            5 => {
                let [quits, closes] = self.rest(rounds / 2);
                let server = format!("s(y).if y = yes then ({server}) else ({closes})");
                [format!("(s<yes>.{client} (+) s<no>.{quits})"), server]
            }
            6 => {
                let [quits, closes] = self.rest(rounds / 2);
                let client = format!("new r1, r2.s<r1, r2>.(r1().{client} + r2().{quits})");
                [client, format!("s(r1, r2).(r1<>.{server} (+) r2<>.{closes})")]
            }
            7 => {
                self.loops += 1;
                let [asks, answers] = ["Ask", "Answer"].map(|name| format!("{name}{}", self.loops));
                self.s.define(&format!("{asks}(s, v) := s<yes>.s(vy).{asks}(s, v) (+) s<no>.{client}"));
                self.s.define(&format!("{answers}(s) := s(y).if y = yes then s<y>.{answers}(s) else ({server})"));
                [format!("{asks}(s, v)"), format!("{answers}(s)")]
            }
            8 => [format!("s<>.{client}"), format!("lock().s().(lock<> | {server})")],
            9 => [format!("lock().s<>.(lock<> | {client})"), format!("s().{server}")],
            10 => [format!("s(s).{client}"), format!("new s2.s<s2>.new r.(r<s2> | r(s).{server})")],
            11 => [format!("s<v>.s(vy).{client}"), format!("s(vx).echo<vx, s>.new r.echo<vx, r>.r(vy).{server}")],
            _ => [format!("s<v>.{client}"), format!("new r.(s(vx).r<> | r().{server})")],
        }
    }
}

/// Takes the locks, works, and gives them back, at once or one by one.
fn critical(s: &mut Script, locks: &[&str]) -> String {
    let taken = s.mostly_ordered(locks);
    let given = joined(taken.iter().map(|lock| format!("{lock}<>")), s.one_of(&[" | ", " | ", " | ", "."]));
    format!("{}.tau.({given})", joined(taken.iter().map(|lock| format!("{lock}()")), "."))
}

fn locks(s: &mut Script) -> String {
    let locks = &["l1", "l2", "l3"][..s.rng.usize(2..=3)];
    let mut bodies: Vec<String> = (0..s.rng.usize(2..=3)).map(|_| critical(s, locks)).collect();
    if s.chance(4) {
        s.define("Retry := l2().(l1().tau.(l1<> | l2<>) + tau.(l2<> | Retry))");
        bodies[0] = "Retry".to_owned();
    }
    let free = joined(locks.iter().map(|lock| times(s.one_of(&[1, 1, 1, 2]), &format!("{lock}<>"))), " | ");
    format!("{free} | {}", s.kinds_of_clients(&bodies))
}

/// A reader takes one permit, and a writer the turnstile and then several.
fn permits(s: &mut Script) -> String {
    let permits = s.rng.usize(2..=3);
    let wanted = s.one_of(&[permits, permits, 2]);
    let writer = format!("lturn().{}tau.(lturn<> | {})", "l().".repeat(wanted), times(wanted, "l<>"));
    let reader = s.one_of(&["l().tau.l<>", "lturn().l().(lturn<> | tau.l<>)", "l().lturn().tau.(l<> | lturn<>)"]);
    format!("lturn<> | {} | {}", times(permits, "l<>"), s.kinds_of_clients(&[reader, &writer]))
}

/// Connections are borrowed, used and given back.
fn pool(s: &mut Script) -> String {
    let connection = "new c.(pool<c> | !c(v, r).r<v>)";
    let client = s.one_of(&[
        "pool(c).new v, r.c<v, r>.r(vx).(pool<c> | if vx != v then tau)",
        "pool(c).pool(c2).(if c = c2 then tau | pool<c> | pool<c2>)",
        "pool(c).new v, r.(c<v, r> | r(vx).(pool<c> (+) new c2.(pool<c2> | !c2(vy, r2).r2<vy>)))",
    ]);
    format!("{} | {}", times(s.rng.usize(1..=3), connection), s.clients(client))
}

/// One server with a state, and clients that write and read, perhaps under a lock.
fn store(s: &mut Script) -> String {
    s.define("Store(v) := qget(r).r<v>.Store(v) + qset(v2, r).(r<v> | Store(v2))");
    let server = s.one_of(&[
        "Store(v0)",
        "cell<v0> | !qget(r).cell(v).(cell<v> | r<v>) | !qset(v2, r).cell(v).(cell<v2> | r<v>)",
        "cell<v0> | !cell(v).(qget(r).r<v>.cell<v> + qset(v2, r).r<v>.cell<v2>)",
    ]);
    let writer = s.one_of(&[
        "lock().new v, r.qset<v, r>.r(vold).qget<r>.r(vx).(lock<> | if vx != v then tau)",
        "new v, r.qset<v, r>.r(vold).if vold = v then tau",
        "new v, r, r2.lock().qget<r>.r(vx).qset<v, r2>.r2(vold).(lock<> | if vx != vold then tau)",
    ]);
    let reader = s.one_of(&["new r.qget<r>.r(v).tau", "new r.(qget<r> | r(v).lock().tau.lock<>)"]);
    format!("{server} | lock<> | {}", s.kinds_of_clients(&[writer, reader]))
}

/// Each copy has locks of its own, and a fixed or an endless number of users.
fn cells(s: &mut Script) -> String {
    let users = [critical(s, &["l1", "l2", "lshared"]), critical(s, &["l1", "l2"])];
    let swap = "cell(vx).new v2.(cell<v2> | if vx = v2 then tau)";
    let cell = match s.rng.u32(..5) {
        0 => format!("new l1, l2.(l1<> | l2<> | {} | {})", users[0], users[1]),
        1 => format!("new l1, l2.(l1<> | l2<> | {})", s.kinds_of_clients(&users)),
        2 => format!("new cell, v.(cell<v> | {})", s.kinds_of_clients(&[swap, "cell(vx).tau.cell<vx>"])),
        3 => format!("new l1, l2.(l1<> | l2<> | !directory<l1, l2> | {})", users[0]),
        _ => "new l1.(l1<> | !directory<l1>)".to_owned(),
    };
    let visitor = match cell.contains("<l1>") {
        true => {
            s.one_of(&["directory(l).l().tau.l<>", "directory(l).directory(l2).l().l2().tau.(l<> | l2<>)"]).to_owned()
        }
        false => format!("directory(l1, l2).{}", users[1]),
    };
    let bodies = if cell.contains("directory") { vec![cell, visitor] } else { vec![cell] };
    format!("lshared<> | {}", s.kinds_of_clients(&bodies))
}

/// Each client swaps a name of its own into the tail, and waits for the one before it.
fn queue_lock(s: &mut Script) -> String {
    s.define("Again(n) := tail(npred).(tail<n> | npred().tau.(n<> | (Again(npred) (+) 0)))");
    let client = s.one_of(&[
        "new n.tail(npred).(tail<n> | npred().tau.n<>)",
        "new n.tail(npred).(tail<n> | npred().tau.n<>)",
        "new n.tail(npred).tail<n>.npred().tau.n<>",
        "new n.tail(npred).(tail<n> | npred().lock().tau.(lock<> | n<>))",
        "new n.tail(npred).(tail<n> | npred<>.tau.n())",
        "new n.Again(n)",
    ]);
    let first = if client.contains("npred<>") { "n0()" } else { "n0<>" };
    format!("new n0.(tail<n0> | {first}) | lock<> | {}", s.clients(client))
}

/// A linked stack, under a lock or with compare-and-swap.
fn stack(s: &mut Script) -> String {
    if s.chance(2) {
        let push = s.one_of(&["top(n).new n2, v.(top<n2> | n2<v, n>)", "top(n).new n2, v.(top<n2> | !n2<v, n>)"]);
        let pop = "top(n).if n = nil then top<n> else n(v, next).(top<next> | tau.if next = n then tau)";
        return format!("top<nil> | {}", s.kinds_of_clients(&[push, pop]));
    }
    s.define("Top(n) := peek<n>.Top(n) + cas(nold, n2, r1, r2).if nold = n then (r1<> | Top(n2)) else (r2<> | Top(n))");
    s.define("Push := peek(n).new n2, r1, r2.cas<n, n2, r1, r2>.(r1().!n2<n> + r2().Push)");
    s.define("Pop := peek(n).if n != nil then n(next).new r1, r2.cas<n, next, r1, r2>.(r1().tau + r2().Pop)");
    format!("Top(nil) | {}", s.kinds_of_clients(&["Push", "Pop"]))
}

/// A linked queue whose items each name the one before.
fn queue(s: &mut Script) -> String {
    s.define("Tail(n) := qput(v, vprev).new next.(n<v, vprev, next> | Tail(next))");
    s.define("Head(n) := n(v, vprev, next).qget<v, vprev>.Head(next)");
    s.define("Consumer(vlast) := qget(v, vprev).if vprev = vlast then Consumer(v) else tau");
    let producer =
        s.one_of(&["last(vprev).new v.qput<v, vprev>.last<v>", "last(vprev).new v.(qput<v, vprev> | last<v>)"]);
    format!("new n, v0.(Tail(n) | Head(n) | last<v0> | Consumer(v0)) | {}", s.clients(producer))
}

/// A counter as a stack of continuations, or a server that calls itself.
fn nested_calls(s: &mut Script) -> String {
    if s.chance(2) {
        let server = "!ask(v, r).(r<v> (+) new r2.ask<v, r2>.r2(vx).r<vx>)";
        return format!("{server} | {}", s.clients("new v, r.ask<v, r>.r(vx).if vx != v then tau"));
    }
    s.define("Zero := qup().new r.(More(r) | r().Zero) + qprobe().tau");
    s.define("More(r) := qdown().r<> + qup().new r2.(More(r2) | r2().More(r))");
    let client = s.one_of(&["qup<>.(qdown<> + qprobe<>)", "qup<>.tau.qdown<>.tau"]);
    format!("Zero | {}", s.clients(client))
}

/// A value that is written once and read often.
fn future(s: &mut Script) -> String {
    let reader = "cread(vx).cread(vy).if vx != vy then tau";
    let readers = if s.chance(2) { s.clients(reader) } else { reader.to_owned() };
    s.clients(&format!("new c, cread, v1, v2.(c<v1> | c<v2> | c(v).!cread<v> | {readers})"))
}

/// Names go to the context and come from it.
fn handles(s: &mut Script) -> String {
    s.is_open = true;
    let client = s.one_of(&[
        "new s, v.wire<s>.s(vx).s<vx>.if vx = v then tau",
        "wire(r).new s.r<s>.lock().s().tau.lock<>",
        "wire(r).lock().r<>.tau.lock<>",
        "new l, q.(l<> | wire<q> | q(r).l().tau.(l<> | r<>) | q(r).l().tau.l<>)",
        "new l.(l<> | l().tau.(l<> | wire<l>) | l().tau.l<>)",
        "new v, v2.wire<v>.wire(vx).if vx = v then wire<v2>.tau else if vx = v2 then tau",
        "wire(r).wire(r2).if r = r2 then lock().tau else new s.(s<r> | s(rx).rx<>.tau)",
        "new v.cell(vold).(cell<v> | wire<vold>.wire(vx).if vx = v then tau)",
        "new s, v.(wire<s> | s<v>.tau | s(vx).if vx != v then tau)",
    ]);
    format!("lock<> | cell<v0> | {}", s.clients(client))
}

/// Philosophers at one table, or at a table in each copy.
fn ring(s: &mut Script) -> String {
    let seats = s.rng.usize(2..=3);
    s.define("Eat(l, l2) := l().l2().tau.(l<> | l2<> | Eat(l, l2))");
    let mut table: Vec<String> = (1..seats).map(|seat| format!("l{seat}<> | Eat(l{seat}, l{})", seat + 1)).collect();
    table.push(if s.chance(3) {
        format!("l{seats}<> | Eat(l{seats}, l1)")
    } else {
        format!("l{seats}<> | Eat(l1, l{seats})")
    });
    let table = format!("new l1, l2, l3.({})", table.join(" | "));
    if seats == 2 { s.clients(&table) } else { table }
}

/// A client hands out jobs and waits for them all, or for another client.
fn workers(s: &mut Script) -> String {
    s.define("Worker := job(r).tau.r<>.Worker");
    let staff = s.one_of(&["Worker", "Worker | Worker", "!job(r).tau.r<>"]);
    let client = s.one_of(&[
        "new r.(job<r> | job<r> | r().r().tau)",
        "new r1, r2.job<r1>.job<r2>.r1().r2().tau",
        "new r1, r2.(job<r1> | job<r2> | r2().r1().tau)",
        "new r.(meet<r>.r().tau + meet(r2).job<r2>)",
        "new r.meet<r>.r().tau | meet(r1).meet(r2).(r1<> | r2<>)",
    ]);
    format!("{staff} | {}", s.clients(client))
}

/// A chain of subscribers that grows.
fn subscribers(s: &mut Script) -> String {
    s.define("Topic(c) := qsub(r).new c2.(!c2(v).(r<v> | c<v>) | Topic(c2)) + qpub(v).(c<v> | Topic(c))");
    let subscriber = s.one_of(&["new r.qsub<r>.!r(v).tau", "new r.qsub<r>.new v.qpub<v>.r(vx).tau"]);
    format!("new c.(!c(v) | Topic(c)) | {}", s.kinds_of_clients(&[subscriber, "new v.qpub<v>.tau"]))
}

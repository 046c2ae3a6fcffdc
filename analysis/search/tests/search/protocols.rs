//! Known attacks on protocols from the literature, and their repairs.

use crate::spi;

/// Returns the length of the attack.
#[track_caller]
fn attack(text: &str) -> usize {
    spi(text).planned().unwrap_or_else(|| panic!("no plan is a run of {text}")).events.len()
}

#[test]
fn needham_schroeder_public_key() {
    let protocol = |named: &str, read: &str, check: &str| {
        format!(
            "new a, b, data.net<pk(a)>.net<pk(b)>.(
          !net(peer).new na.net<aenc((na, pk(a)), peer)>.
            net(m).let (x, y{read}) = adec(m, a) in [x = na]{check}net<aenc(y, peer)>
        | !net(m).let (x, who) = adec(m, b) in new nb.net<aenc((x, nb{named}), who)>.
            net(last).[last = aenc(nb, pk(b))][who = pk(a)]net<senc(data, nb)>);
        assert secret data;"
        )
    };
    // The context cannot read the responder's reply, so that goes straight to the initiator.
    assert_eq!(attack(&protocol("", "", "")), 9);
    spi(&protocol(", pk(b)", ", from", "[from = peer]")).not_violated();
}

#[test]
fn needham_schroeder_with_a_key_server() {
    attack(
        "new a, b, s.net<pk(a)>.net<pk(b)>.net<pk(s)>.(
          !net(who).([who = A]net<sign((A, pk(a)), s)> | [who = B]net<sign((B, pk(b)), s)>
                    | [who = I]net<sign((I, pk(i)), s)>)
        | !net(cert).let (name, peer) = checksign(cert, pk(s)) in new na.net<aenc((na, A), peer)>.
            net(m).let (x, y) = adec(m, a) in [x = na]begin((A, name, y)).net<aenc(y, peer)>
        | !net(m).let (x, who) = adec(m, b) in net(cert).let (name, key) = checksign(cert, pk(s)) in [name = who]
            new nb.net<aenc((x, nb), key)>.net(last).[last = aenc(nb, pk(b))][who = A]end((A, B, nb)));
        assert agreement;"
            .replace('A', "alice")
            .replace('B', "bob")
            .replace('I', "eve")
            .as_str(),
    );
}

#[test]
fn denning_sacco() {
    attack(
        "new a, b, data.net<pk(a)>.net<pk(b)>.(
          !net(peer).new k.net<aenc(sign(k, a), peer)>
        | !net(m).let signed = adec(m, b) in let k = checksign(signed, pk(a)) in net<senc(data, k)>);
        assert secret data;",
    );
}

/// The server does not compare the names in clear with those under the second key.
#[test]
fn otway_rees_with_a_careless_server() {
    attack(
        "Serve(m, x, y, one, two, kx, ky) :=
          let (nx, m1, x1, y1) = sdec(one, kx) in let (ny, m2, x2, y2) = sdec(two, ky) in
          [m1 = m][m2 = m][x1 = x2][y1 = y2] new k.net<(m, senc((nx, k), kx), senc((ny, k), ky))>;
        new ka, kb, data.(
          !new m, na.net<(m, alice, bob, senc((na, m, alice, bob), ka))>.
            net(r).let (m1, box) = r in let (n, k) = sdec(box, ka) in [m1 = m][n = na]net<senc(data, k)>
        | !net(r).let (m, x, y, box) = r in [y = bob]new nb.net<(m, x, y, box, senc((nb, m, x, y), kb))>.
            net(s).let (m1, other, mine) = s in let (n, k) = sdec(mine, kb) in [n = nb]net<(m, other)>
        | !net(r).let (m, x, y, one, two) = r in [x = alice]
            ([y = bob]Serve(m, x, y, one, two, ka, kb) | [y = eve]Serve(m, x, y, one, two, ka, ke)));
        assert secret data;",
    );
}

#[test]
fn woo_lam_with_shared_keys() {
    attack(
        "new ka, kb.(
          !net(peer).begin(peer).net<alice>.net(n).net<senc(n, ka)>
        | !net(who).new n.net<n>.net(x).net<senc((who, x), kb)>.net(y).[y = senc(n, kb)][who = alice]end(bob)
        | !net(m).let (who, x) = sdec(m, kb) in
            ([who = alice]let n = sdec(x, ka) in net<senc(n, kb)> | [who = eve]let n = sdec(x, ke) in net<senc(n, kb)>));
        assert agreement;",
    );
}

#[test]
fn reflection() {
    attack(
        "new k.(!new n.net<n>.net(x).[x = senc(n, k)]end(n) | !net(n).net<senc(n, k)> | !net(n).begin(n).net<senc(n, k)>);
        assert agreement;",
    );
}

#[test]
fn replay() {
    let protocol = "new k.(!new m.begin(m).net<senc(m, k)> | !net(x).let m = sdec(x, k) in end(m));";
    assert_eq!(attack(&format!("{protocol} assert injective agreement;")), 5);
    spi(&format!("{protocol} assert agreement;")).not_violated();
}

/// The last message of an old session is accepted again.
#[test]
fn andrew_secure_rpc() {
    attack(
        "new k.(
          !new na.net<senc((one, na), k)>.net(m).let (t, x, nb) = sdec(m, k) in [t = two][x = hash(na)]
            net<senc((three, hash(nb)), k)>.net(m).let (t, key, n) = sdec(m, k) in [t = four]end(key)
        | !net(m).let (t, na) = sdec(m, k) in [t = one]new nb.net<senc((two, hash(na), nb), k)>.
            net(m).[m = senc((three, hash(nb)), k)]new key, n.begin(key).net<senc((four, key, n), k)>);
        assert injective agreement;",
    );
}

/// An old session key has been lost.
#[test]
fn needham_schroeder_shared_key() {
    attack(
        "new ka, kb, data.(
          !new na.net<(alice, bob, na)>.net(m).let (n, to, k, ticket) = sdec(m, ka) in [n = na][to = bob]
            net<ticket>.net(c).let nb = sdec(c, k) in net<senc(hash(nb), k)>.net<k>
        | !net(r).let (x, y, n) = r in [x = alice][y = bob]new k.net<senc((n, y, k, senc((k, x), kb)), ka)>
        | !net(t).let (k, from) = sdec(t, kb) in new nb.net<senc(nb, k)>.
            net(r).[r = senc(hash(nb), k)]net<senc(data, k)>);
        assert secret data;",
    );
}

/// Two sessions, in which a pair is taken for a nonce.
#[test]
fn yahalom_as_simplified() {
    attack(
        "new kb, data.(
          !net(r).let (who, na) = r in new nb.net<(bob, nb, senc((who, na), kb))>.
            net(r).let (ticket, proof) = r in let (x, rest) = sdec(ticket, kb) in let (k, n) = rest in
            [x = who][x = alice][n = nb][proof = senc(nb, k)]net<senc(data, k)>);
        assert secret data;",
    );
}

#[test]
fn three_passes_through_one_oracle() {
    attack("new k, s.(net<senc(senc(senc(s, k), k), k)> | !net(x).let y = sdec(x, k) in net<y>); assert secret s;");
}

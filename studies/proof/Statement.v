(** The exact competitive ratio of Reroute(β): the definitions of docs/model.md, and the claims.
    Theorems.v proves [exact_ratio]. No other file has to be read to know what is proved. *)

From Coq Require Import Reals List ClassicalEpsilon.
Open Scope R_scope.

Definition decide (P : Prop) : {P} + {~ P} := excluded_middle_informative P.
Definition sum {A} (l : list A) (f : A -> R) := fold_right (fun a rest => f a + rest) 0 l.

(** * The problem. A route s gives the server's position s t at each time t. *)

Record request := Request { position : R; release : R; weight : R }.
Definition instance rs := forall r, In r rs -> 0 <= release r /\ 0 < weight r.
Definition route (s : R -> R) := s 0 = 0 /\ forall t t', Rabs (s t - s t') <= Rabs (t - t').

Definition visits (s : R -> R) r t := release r <= t /\ s t = position r.
Definition completes s r t := visits s r t /\ forall t', visits s r t' -> t <= t'.
Definition pending s T r := release r <= T /\ forall t, visits s r t -> T < t.
Definition costs s rs C := exists time,
  (forall r, In r rs -> completes s r (time r)) /\ C = sum rs (fun r => weight r * time r).

(** * Reroute(β) *)

Definition α := 1 + sqrt 2.
Definition c β := β * α ^ 2 - 2 * α.

(** The length of the shortest walk from 0 over [b, u]. *)
Definition walk b u := 2 * Rmin (- b) u + Rmax (- b) u.

(** A rule for ties says whether [b, u] may be taken over an equally heavy [b', u']. *)
Definition any_ties (b u b' u' : R) := True.
Definition product_ties b u b' u' := walk b u < walk b' u' \/ walk b u = walk b' u' /\ u' <= u.

(** The ends of [b, u], in the order in which a server at p >= 0 drives to them. *)
Definition stops β T p b u :=
  let (x, y) := if decide (u <= - b) then (u, b) else (b, u) in
  if decide (x < 0 /\ (α - c β) * T / α <= p + 3 * Rabs x) then (y, x) else (x, y).

(** Where a server is, d after it left p to drive to x, then to y, and wait there. *)
Definition toward p x d := Rmax (p - d) (Rmin (p + d) x).
Definition drive p x y d :=
  if decide (d <= Rabs (x - p)) then toward p x d else toward x y (d - Rabs (x - p)).

(** The phase that starts at T. Multiplying by [side] mirrors the line if the server is left of 0. *)
Section Phase.
  Variables (β : R) (ties : R -> R -> R -> R -> Prop) (rs : list request) (s : R -> R) (T : R).

  Definition side := if decide (s T < 0) then -1 else 1.
  Definition is_end z := z = 0 \/ exists r, In r rs /\ pending s T r /\ side * position r = z.
  Definition candidate b u := b <= 0 <= u /\ is_end b /\ is_end u /\ walk b u <= T.
  Definition load b u :=
    sum rs (fun r => if decide (pending s T r /\ b <= side * position r <= u) then weight r else 0).
  Definition chosen b u := candidate b u /\ forall b' u', candidate b' u' ->
    load b' u' < load b u \/ load b' u' = load b u /\ ties b u b' u'.
  Definition phase := exists b u x y, chosen b u /\ stops β T (side * s T) b u = (x, y) /\
    forall t, T <= t <= α * T -> s t = side * drive (side * s T) x y (t - T).
End Phase.

(** The time scale f is the least positive value of [earliest]. Without one, the server never moves. *)
Definition earliest r := Rmax (Rabs (position r)) (release r).
Definition too_early rs t := forall r, In r rs -> 0 < earliest r -> t <= earliest r.
Definition time_scale rs f := 0 < f /\ too_early rs f /\ exists r, In r rs /\ earliest r = f.

Definition reroute β ties rs (s : R -> R) :=
  (forall t, too_early rs t -> s t = 0) /\
  forall f k, time_scale rs f -> phase β ties rs s (f * α ^ k).

(** * The claims *)

Definition m β := (α - c β - 1) / 3.
Definition ratio β :=
  Rmax (2 * α + c β) (Rmax (α + 2 + 2 * m β) (α + (1 - 1 / α) * (3 * α - 1 - 4 * m β))).

(** However it breaks ties, Reroute keeps to the speed limit, completes every request,
    and costs at most [ratio β] times what any route o costs. *)
Definition upper_bound := forall β ties rs s, 2 / α <= β <= 1 -> instance rs -> reroute β ties rs s ->
  route s /\ forall o C, route o -> costs o rs C -> exists A, costs s rs A /\ A <= ratio β * C.

(** It has a run on every instance. *)
Definition has_run := forall β rs, 2 / α <= β <= 1 -> instance rs ->
  exists s, reroute β product_ties rs s /\ reroute β any_ties rs s.

(** However it breaks ties, no smaller factor holds. *)
Definition lower_bound := forall β ε, 2 / α <= β <= 1 -> 0 < ε ->
  exists rs o C, instance rs /\ route o /\ costs o rs C /\ 0 < C /\
    forall ties s, reroute β ties rs s -> exists A, costs s rs A /\ (ratio β - ε) * C < A.

Definition default_ratio := 2 / α <= (3 + sqrt 2) / 5 <= 1 /\ ratio ((3 + sqrt 2) / 5) = 19 / 5 + sqrt 2.

Definition exact_ratio := upper_bound /\ has_run /\ lower_bound /\ default_ratio.

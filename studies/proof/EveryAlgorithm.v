(** No deterministic online algorithm for latency on the line has a competitive ratio of 2.51 or less.
    Requests, routes and costs are those of Statement.v. Chain.v proves [every_algorithm]. *)

From Coq Require Import Reals List.
From Reroute Require Import Statement.
Open Scope R_scope.

(** An algorithm gives a route for each instance. It is online if its position at time t depends only on
    the requests that are released by then. It may use their order in the list, and need not be computable. *)
Definition algorithm := list request -> R -> R.
Definition known rs t := filter (fun r => if decide (release r <= t) then true else false) rs.
Definition online (alg : algorithm) :=
  (forall rs, instance rs -> route (alg rs)) /\
  forall rs rs' t, instance rs -> instance rs' -> 0 <= t -> known rs t = known rs' t -> alg rs t = alg rs' t.

(** On some instance it costs more than ρ times some route o, or never completes a request. *)
Definition exceeds (alg : algorithm) ρ := exists rs o C,
  instance rs /\ route o /\ costs o rs C /\ 0 < C /\ forall A, costs (alg rs) rs A -> ρ * C < A.

Definition forced ρ := forall alg, online alg -> exceeds alg ρ.

(** Neither definition is empty: Reroute is an online algorithm, and does not exceed its own ratio. *)
Definition reroute_is_online := forall β, 2 / α <= β <= 1 -> exists alg,
  (forall rs, instance rs -> reroute β product_ties rs (alg rs)) /\ online alg /\ ~ exceeds alg (ratio β).

Definition every_algorithm := forced (251 / 100) /\ reroute_is_online.

(** Numbers a + b√2 with rational a and b, on which Coq can compute, and their real values. *)

From Coq Require Export Bool QArith.
From Coq Require Import Qreals.
From Reroute Require Export Basics.
Open Scope R_scope.

Record surd := Surd { rational : Q; root2 : Q }.
Definition value x := Q2R (rational x) + Q2R (root2 x) * sqrt 2.

Declare Scope surd_scope.
Delimit Scope surd_scope with S.
Bind Scope surd_scope with surd.

Definition whole (n : Z) := Surd (inject_Z n) 0.
Definition alpha := Surd 1 1.
Definition add x y := Surd (Qred (rational x + rational y)) (Qred (root2 x + root2 y)).
Definition neg x := Surd (- rational x) (- root2 x).
Definition sub x y := add x (neg y).
Definition mul x y := Surd (Qred (rational x * rational y + 2 * root2 x * root2 y))
                           (Qred (rational x * root2 y + root2 x * rational y)).
Definition nonnegative (x : surd) := let (a, b) := x in
  if Qle_bool 0 a then Qle_bool 0 b || Qle_bool (2 * b * b) (a * a)
  else Qle_bool 0 b && Qle_bool (a * a) (2 * b * b).
Definition at_most x y := nonnegative (sub y x).

Notation "x + y" := (add x y) : surd_scope.
Notation "- x" := (neg x) : surd_scope.
Notation "x - y" := (sub x y) : surd_scope.
Notation "x * y" := (mul x y) : surd_scope.
Notation "x <=? y" := (at_most x y) (at level 70) : surd_scope.
Notation "x <? y" := (negb (at_most y x)) (at level 70) : surd_scope.
Notation "x =? y" := (at_most x y && at_most y x) (at level 70) : surd_scope.

Definition smaller x y := if (x <=? y)%S then x else y.
Definition larger x y := if (x <=? y)%S then y else x.
Definition size x := larger x (- x).

Lemma Q2R_reduced q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_whole n : Q2R (n # 1) = IZR n.
Proof. unfold Q2R. simpl. field. Qed.

Ltac to_reals := repeat rewrite ?Q2R_reduced, ?Q2R_plus, ?Q2R_mult, ?Q2R_opp, ?Q2R_whole in *.
Ltac by_parts := unfold value, whole, alpha, α, add, neg, mul, inject_Z; cbn [rational root2]; to_reals.

Lemma value_whole n : value (whole n) = IZR n.
Proof. by_parts. ring. Qed.

Lemma value_alpha : value alpha = α.
Proof. by_parts. ring. Qed.

Lemma value_add x y : value (x + y) = value x + value y.
Proof. by_parts. ring. Qed.

Lemma value_neg x : value (- x) = - value x.
Proof. by_parts. ring. Qed.

Lemma value_sub x y : value (x - y) = value x - value y.
Proof. unfold sub. rewrite value_add, value_neg. lra. Qed.

Lemma value_mul x y : value (x * y) = value x * value y.
Proof. by_parts. pose proof (sqrt_sqrt 2 ltac:(lra)) as H. ring [H]. Qed.

Lemma Qle_bool_spec a b : BoolSpec (Q2R a <= Q2R b) (Q2R b < Q2R a) (Qle_bool a b).
Proof.
  destruct (Qle_bool a b) eqn:E; constructor; [apply Qle_Rle, Qle_bool_iff, E|].
  apply Rnot_le_lt. intros H%Rle_Qle%Qle_bool_iff. congruence.
Qed.

Lemma nonnegative_spec x : BoolSpec (0 <= value x) (value x < 0) (nonnegative x).
Proof.
  destruct x as [a b]. unfold nonnegative, value. cbn [rational root2].
  pose proof (sqrt_sqrt 2 ltac:(lra)) as Hroot. pose proof Rlt_sqrt2_0.
  assert (exists z, Q2R b * sqrt 2 = z /\ 2 * Q2R b * Q2R b = z * z /\ (0 <= Q2R b /\ 0 <= z \/ Q2R b < 0 /\ z < 0))
    as (z & -> & Hsquare & ?) by (eexists; repeat split; [ring [Hroot] | destruct (Rle_lt_dec 0 (Q2R b)); nra]).
  repeat match goal with |- context [Qle_bool ?p ?q] => destruct (Qle_bool_spec p q) end;
    constructor; to_reals; rewrite Hsquare in *; clear Hroot Hsquare; nra.
Qed.

Lemma at_most_spec x y : BoolSpec (value x <= value y) (value y < value x) (x <=? y)%S.
Proof.
  unfold at_most. destruct (nonnegative_spec (y - x)); constructor; rewrite value_sub in *; lra.
Qed.

Lemma value_smaller x y : value (smaller x y) = Rmin (value x) (value y).
Proof. unfold smaller. destruct (at_most_spec x y); piecewise. Qed.

Lemma value_larger x y : value (larger x y) = Rmax (value x) (value y).
Proof. unfold larger. destruct (at_most_spec x y); piecewise. Qed.

Lemma value_size x : value (size x) = Rabs (value x).
Proof. unfold size. rewrite value_larger, value_neg. piecewise. Qed.

Lemma at_most_true x y : (x <=? y)%S = true <-> value x <= value y.
Proof. destruct (at_most_spec x y); split; (easy || lra). Qed.

Lemma below_true x y : (x <? y)%S = true <-> value x < value y.
Proof. destruct (at_most_spec y x); split; (easy || lra). Qed.

Lemma if_decide {A} (b : bool) (P : Prop) (x y : A) :
  b = true <-> P -> (if decide P then x else y) = if b then x else y.
Proof. destruct b, (decide P); intuition discriminate. Qed.

Global Opaque whole alpha add neg sub mul at_most smaller larger size value.

(** [autorewrite with values] turns a computed fact on surds into the same fact on reals. *)
Global Hint Rewrite value_whole value_alpha value_sub value_add value_neg value_mul value_smaller value_larger
  value_size at_most_true below_true andb_true_iff orb_true_iff : values.

(** Case analysis, the constants, and finite sums. *)

From Coq Require Export Reals List Lra Lia ClassicalEpsilon.
From Reroute Require Export Statement.
Export ListNotations.
Open Scope R_scope.

(** * Case analysis *)

Ltac innermost e := lazymatch e with context [if _ then _ else _] => fail | _ => idtac end.

Ltac split_on test :=
  lazymatch test with
  | Rle_dec ?a ?b => innermost a; innermost b
  | Rcase_abs ?a => innermost a
  | decide ?P => innermost P
  end; destruct test.

Ltac split_if :=
  match goal with
  | _ : context [if ?test then _ else _] |- _ => split_on test
  | |- context [if ?test then _ else _] => split_on test
  end.

(** Decides linear arithmetic with absolute values, minima and maxima. *)
Ltac piecewise := unfold Rabs, Rmin, Rmax in *; repeat first [ lra | split_if ]; fail "not piecewise linear".

Lemma if_true {A} (P : Prop) (a b : A) : P -> (if decide P then a else b) = a.
Proof. destruct (decide P); tauto. Qed.

Lemma if_false {A} (P : Prop) (a b : A) : ~ P -> (if decide P then a else b) = b.
Proof. destruct (decide P); tauto. Qed.

Lemma choose {A B} (default : B) (l : list A) (P : A -> B -> Prop) :
  (forall a, In a l -> exists b, P a b) -> exists f, forall a, In a l -> P a (f a).
Proof. intros H. exists (fun a => epsilon (inhabits default) (P a)). intros a Ha. apply epsilon_spec; auto. Qed.

(** * The constants *)

Lemma α_square : α * α = 2 * α + 1.
Proof. unfold α. pose proof (sqrt_sqrt 2). lra. Qed.

Lemma α_range : 2.414 < α < 2.415.
Proof. unfold α. pose proof (sqrt_sqrt 2 ltac:(lra)). pose proof (sqrt_pos 2). nra. Qed.

Lemma α_inverse : / α = α - 2.
Proof. pose proof α_range. pose proof α_square. apply Rmult_eq_reg_l with α; [rewrite Rinv_r|]; lra. Qed.

Lemma α_times U : 0 < U -> 2.414 * U < α * U < 2.415 * U /\ α * (α * U) = 2 * (α * U) + U.
Proof. pose proof α_range. split; [nra | ring [α_square]]. Qed.

Lemma α_power k : 1 <= α ^ k.
Proof. apply pow_R1_Rle. pose proof α_range. lra. Qed.

Lemma α_power_quadratic k : INR k * INR k + INR k + 2 <= 2 * α ^ k.
Proof.
  induction k; [simpl; lra|]. rewrite S_INR. simpl pow.
  pose proof (α_times (α ^ k)). pose proof (α_power k). pose proof (pos_INR k). nra.
Qed.

Definition valid β := 2 / α <= β <= 1.

Lemma m_range β : valid β -> α - 2 <= 3 * m β <= α - 1.
Proof.
  unfold valid, m, c, Rdiv. rewrite α_inverse. intros H.
  assert (2 * (α - 2) * α ^ 2 = 2 * α) by ring [α_square]. pose proof α_square.
  assert (2 * (α - 2) * α ^ 2 <= β * α ^ 2 <= 1 * α ^ 2)
    by (split; apply Rmult_le_compat_r; try apply pow2_ge_0; lra).
  lra.
Qed.

Lemma m_times β U : valid β -> 0 < U -> α * U - 2 * U <= 3 * (m β * U) <= α * U - U.
Proof. intros H%m_range. nra. Qed.

Lemma threshold_eq β U : (α - c β) * (α * U) / α = U + 3 * (m β * U).
Proof. pose proof α_range. unfold m. field. lra. Qed.

Lemma ratio_eq β :
  ratio β = Rmax (3 * α - 1 - 3 * m β) (Rmax (α + 2 + 2 * m β) (α + (3 - α) * (3 * α - 1 - 4 * m β))).
Proof. unfold ratio, Rdiv. rewrite α_inverse. f_equal; [unfold m | f_equal]; lra. Qed.

Lemma ratio_terms β : 3 * α - 1 - 3 * m β <= ratio β /\ α + 2 + 2 * m β <= ratio β /\
  α + (3 - α) * (3 * α - 1 - 4 * m β) <= ratio β.
Proof. rewrite ratio_eq. piecewise. Qed.

Lemma ratio_large β : 5 <= ratio β.
Proof. pose proof (ratio_terms β). pose proof α_range. lra. Qed.

(** * The starts of the phases *)

Lemma start_positive f k : 0 < f -> 0 < f * α ^ k.
Proof. pose proof (α_power k). nra. Qed.

Lemma start_next f k : f * α ^ S k = α * (f * α ^ k).
Proof. simpl. ring. Qed.

Lemma start_monotone f j k : 0 < f -> (j <= k)%nat -> f * α ^ j <= f * α ^ k.
Proof. pose proof α_range. intros. apply Rmult_le_compat_l, Rle_pow; auto; lra. Qed.

Lemma large_nat x : exists n, x <= INR n.
Proof.
  exists (Z.to_nat (up x)). rewrite INR_IZR_INZ. apply Rle_trans with (IZR (up x)); [|apply IZR_le; lia].
  destruct (archimed x). lra.
Qed.

Lemma start_unbounded f t : 0 < f -> exists k, t <= f * α ^ k.
Proof.
  intros Hf. destruct (large_nat (2 * t / f)) as [k Hk]. exists k.
  assert (2 * t / f * f = 2 * t) by (field; lra).
  assert (INR k <= 2 * α ^ k) by (pose proof (α_power_quadratic k); nra). nra.
Qed.

Lemma phase_of f t : 0 < f -> f < t -> exists k, f * α ^ k < t <= f * α ^ S k.
Proof.
  intros Hf Ht. destruct (start_unbounded f t Hf) as [k Hk]. induction k; [simpl in Hk; lra|].
  destruct (Rle_lt_dec t (f * α ^ k)); eauto.
Qed.

(** * Sums *)

Section Sums.
  Context {A : Type}.
  Implicit Types (l : list A) (f g : A -> R).

  Lemma sum_le l f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
  Proof. induction l; simpl; intros; [lra | apply Rplus_le_compat; auto]. Qed.

  Lemma sum_lt l f g a : (forall a, In a l -> f a <= g a) -> In a l -> f a < g a -> sum l f < sum l g.
  Proof.
    induction l; simpl; intros H [] ?; subst;
      [apply Rplus_lt_le_compat | apply Rplus_le_lt_compat]; auto using sum_le.
  Qed.

  Lemma sum_eq l f g : (forall a, In a l -> f a = g a) -> sum l f = sum l g.
  Proof. induction l; simpl; intros; f_equal; auto. Qed.

  Lemma sum_zero l f : (forall a, In a l -> f a = 0) -> sum l f = 0.
  Proof. induction l; simpl; intros H; [|rewrite H, IHl]; auto; lra. Qed.

  Lemma sum_member l f a : (forall a, In a l -> 0 <= f a) -> In a l -> f a <= sum l f.
  Proof.
    induction l as [|b l IH]; simpl; intros H [].
    - subst. enough (sum l (fun _ => 0) <= sum l f) by (rewrite sum_zero in * by auto; lra). auto using sum_le.
    - assert (f a <= sum l f) by auto. assert (0 <= f b) by auto. lra.
  Qed.

  Lemma sum_cons a l f : sum (a :: l) f = f a + sum l f.
  Proof. reflexivity. Qed.

  Lemma sum_app l l' f : sum (l ++ l') f = sum l f + sum l' f.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_linear l f k g : sum l (fun a => f a + k * g a) = sum l f + k * sum l g.
  Proof. induction l; simpl; [|rewrite IHl]; lra. Qed.

  Lemma sum_scale l k f : sum l (fun a => k * f a) = k * sum l f.
  Proof. induction l; simpl; [|rewrite IHl]; lra. Qed.

  Lemma sum_map {B} (h : B -> A) (l : list B) f : sum (map h l) f = sum l (fun b => f (h b)).
  Proof. induction l; simpl; congruence. Qed.

  Lemma sum_swap {B} l (l' : list B) (h : A -> B -> R) :
    sum l (fun a => sum l' (h a)) = sum l' (fun b => sum l (fun a => h a b)).
  Proof.
    induction l; simpl; [induction l'; simpl; lra|]. rewrite IHl. clear IHl. induction l'; simpl; lra.
  Qed.

  (** The greatest of d and the values of f on those members of l that satisfy P. *)
  Lemma greatest l (P : A -> Prop) f d : exists v, d <= v /\
    (v = d \/ exists a, In a l /\ P a /\ f a = v) /\ forall a, In a l -> P a -> f a <= v.
  Proof.
    induction l as [|a l (v & Hd & Hv & Hmax)]; [exists d; simpl; intuition lra|].
    destruct (decide (P a /\ v < f a)) as [[Ha ?]|Ha].
    - exists (f a). split; [lra|]. split; [right; exists a; simpl; auto|].
      intros b [<-|Hb] Pb; [|specialize (Hmax b Hb Pb)]; lra.
    - exists v. split; [lra|]. split; [destruct Hv as [|(b & ? & ?)]; simpl; eauto|].
      intros b [<-|Hb] Pb; auto. apply Rnot_lt_le. tauto.
  Qed.
End Sums.

Lemma sum_next n f : sum (seq 0 (S n)) f = sum (seq 0 n) f + f n.
Proof. rewrite seq_S, sum_app. simpl. lra. Qed.

Lemma sum_window N j n f : (j + n <= N)%nat -> (forall i, (i < j \/ j + n <= i)%nat -> f i = 0) ->
  sum (seq 0 N) f = sum (seq 0 n) (fun i => f (j + i)%nat).
Proof.
  intros HN Hzero. induction HN.
  - assert (Hlow : sum (seq 0 j) f = 0) by (apply sum_zero; intros i Hi%in_seq; apply Hzero; lia).
    clear Hzero. induction n; [rewrite Nat.add_0_r; auto | rewrite Nat.add_succ_r, !sum_next; lra].
  - rewrite sum_next, IHHN, Hzero by lia. lra.
Qed.

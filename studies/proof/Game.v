(** The adversary of docs/lower-bound.md, for any chain that meets a few inequalities.

    A bait waits at -1 from time 0. When time plus position first reaches the checkpoint [u j], at time [t j],
    a request of weight [w j] appears at position [t j]. The game ends when the bait is completed. *)

From Reroute Require Export Cone.

Definition bait := Request (-1) 0 1.

Lemma time_of_checkpoint s τ u : route s -> 0 <= τ -> 0 <= u <= τ + s τ -> exists t, 0 <= t <= τ /\ t + s t = u.
Proof.
  intros [Hstart Hs] ? ?. destruct (IVT_cor (fun t => t + s t - u) 0 τ) as (t & ? & ?); [|auto | nra | exists t; lra].
  intros x ε ?. exists (ε / 2). split; [lra|]. intros y [_ Hy]. simpl in *. unfold R_dist in *.
  specialize (Hs y x). piecewise.
Qed.

Lemma sum_shift m k h :
  sum (seq 0 k) (fun i => if (i + m <? k)%nat then h i else 0) =
  sum (seq 0 k) (fun j => if (m <=? j)%nat then h (j - m)%nat else 0).
Proof.
  transitivity (sum (seq 0 (k - m)) h).
  - rewrite (sum_window k 0 (k - m)); [apply sum_eq; intros i ?%in_seq | lia | intros i ?];
      simpl; destruct (Nat.ltb_spec (i + m) k); auto; lia.
  - induction k; [reflexivity|]. rewrite sum_next, <- IHk. destruct (Nat.leb_spec m k).
    + replace (S k - m)%nat with (S (k - m)) by lia. apply sum_next.
    + replace (S k - m)%nat with (k - m)%nat by lia. lra.
Qed.

Section Game.
  Variables (ρ : R) (m n : nat) (u w : nat -> R).

  (** The weight of the request whose completion checkpoint j holds up. *)
  Definition behind j := if (m <=? j)%nat then w (j - m)%nat else 0.
  (** Online cost minus ρ times offline cost is linear in each t j, which the cone bounds on both sides. *)
  Definition slope j := 2 * behind j - (ρ - 1) * w j.
  Definition gain j := slope j * (u j / (if Rle_dec 0 (slope j) then ρ - 1 else 3 - ρ)) - behind j * u j.
  Definition total k f := sum (seq 0 k) f.

  Record wins := {
    ρ_range : 2 < ρ < 3;
    starts_early : (0 < n)%nat /\ 0 < u 0%nat /\ (ρ - 2) * (u 0%nat + 1) < 1;
    rises : forall j, (S j < n)%nat -> u j < u (S j);
    leads : forall j, (j < n)%nat -> w j = 0 \/ 0 < w j /\ (j + m < n)%nat /\ (ρ - 2) * u (j + m)%nat < u j;
    (** If the bait is completed at τ, after checkpoint k. Offline it is served last, or first. *)
    surplus : forall k τ, (k < n)%nat -> 1 <= (ρ - 2) * τ -> u k + 1 <= τ ->
      let online := total (S k) gain + (τ + 1) * total (S k) (fun j => w j - behind j) + τ in
      ρ * (2 * τ + 1) < online \/ ρ * (1 + 2 * total (S k) w) < online;
  }.

  Variable alg : algorithm.
  Hypotheses (Hwins : wins) (Honline : online alg) (Hcompetitive : ~ exceeds alg ρ).

  Lemma checkpoints_rise i j : (i < j < n)%nat -> u i < u j.
  Proof.
    intros [Hij]. induction Hij; [apply (rises Hwins); lia|].
    apply Rlt_trans with (u m0); [apply IHHij | apply (rises Hwins)]; lia.
  Qed.

  Lemma checkpoints_ordered i j : (i <= j < n)%nat -> u i <= u j.
  Proof. intros. destruct (Nat.eq_dec i j) as [->|]; [lra | apply Rlt_le, checkpoints_rise; lia]. Qed.

  Lemma checkpoint_positive j : (j < n)%nat -> 0 < u j.
  Proof. intros. pose proof (starts_early Hwins). pose proof (checkpoints_ordered 0 j ltac:(lia)). lra. Qed.

  (** * The instance after k checkpoints *)

  Definition link (t : nat -> R) j := Request (t j) (t j) (w j).
  Fixpoint released t k := match k with
    | O => [bait]
    | S j => if decide (0 < w j) then link t j :: released t j else released t j
    end.

  Lemma released_in t k r : In r (released t k) <-> r = bait \/ exists j, (j < k)%nat /\ 0 < w j /\ r = link t j.
  Proof.
    induction k; simpl; [split; [intros [|[]] | intros [|(j & ? & _)]]; auto; lia|].
    destruct (decide _); simpl; rewrite IHk; split.
    - intros [|[|(j & ? & ?)]]; auto; right; [exists k | exists j]; auto.
    - intros [|(j & ? & ? & ->)]; auto. destruct (Nat.eq_dec j k) as [->|]; auto. right; right; exists j; intuition lia.
    - intros [|(j & ? & ?)]; auto. right; exists j; auto.
    - intros [|(j & ? & ? & ->)]; auto. destruct (Nat.eq_dec j k) as [->|]; [tauto|]. right; exists j; intuition lia.
  Qed.

  Lemma bait_released t k : In bait (released t k).
  Proof. apply released_in; auto. Qed.

  Lemma released_instance t k : (forall j, (j < k)%nat -> 0 < t j) -> instance (released t k).
  Proof. intros H r [->|(j & ?%H & ? & ->)]%released_in; simpl; lra. Qed.

  Lemma released_same t t' k : (forall j, (j < k)%nat -> t' j = t j) -> released t' k = released t k.
  Proof. induction k; intros H; simpl; unfold link; [|rewrite IHk, H]; auto. Qed.

  Lemma released_sum t k f : (k <= n)%nat ->
    sum (released t k) (fun r => weight r * f r) = f bait + total k (fun j => w j * f (link t j)).
  Proof.
    unfold total. induction k; intros; [simpl; lra|]. rewrite sum_next. simpl released.
    destruct (decide _); rewrite ?sum_cons, IHk by lia; simpl weight; [lra|].
    destruct (leads Hwins k) as [->|]; [lia | lra | tauto].
  Qed.

  (** The server has passed k checkpoints, at the times t, and has not been at the bait before. *)
  Definition passed t k := let s := alg (released t k) in forall j, (j < k)%nat ->
    0 < t j /\ t j + s (t j) = u j /\ forall τ, visits s bait τ -> t j <= τ.

  Section Passed.
    Variables (t : nat -> R) (k : nat).
    Hypotheses (Hk : (k <= n)%nat) (Hpassed : passed t k).
    Let rs := released t k.
    Let s := alg rs.

    Lemma is_instance : instance rs.
    Proof. apply released_instance. intros j Hj. apply (Hpassed j Hj). Qed.

    Lemma is_route : route s.
    Proof. apply Honline, is_instance. Qed.

    (** Against a route that serves the bait at [first], and each other request [lag] after its release. *)
    Lemma against o first lag : route o -> visits o bait first ->
      (forall j, (j < k)%nat -> visits o (link t j) (t j + lag)) ->
      exists time, (forall r, In r rs -> completes s r (time r)) /\
        time bait + total k (fun j => w j * time (link t j)) <= ρ * (first + total k (fun j => w j * (t j + lag))).
    Proof.
      intros Ho Hbait Hlinks. pose proof (ρ_range Hwins).
      set (due r := if decide (r = bait) then first else release r + lag).
      assert (Hdue : forall j, (j < k)%nat -> due (link t j) = t j + lag).
      { intros j Hj. apply if_false. intros [= ? _ _]. destruct (Hpassed j Hj). lra. }
      destruct (within_ratio alg ρ ltac:(lra) Hcompetitive rs o due bait is_instance Ho) as (time & ? & Hcost).
      - intros r [->|(j & ? & _ & ->)]%released_in; [unfold due; rewrite if_true | rewrite Hdue]; auto.
      - apply bait_released.
      - simpl. lra.
      - exists time. split; auto. unfold rs in Hcost. rewrite !released_sum in Hcost by auto.
        unfold due at 1 in Hcost. rewrite if_true in Hcost by auto.
        unfold total in *. rewrite (sum_eq _ (fun j => w j * (t j + lag)) (fun j => w j * due (link t j))); auto.
        intros j ?%in_seq. rewrite Hdue by lia. auto.
    Qed.

    Definition beats first lag := exists time, (forall r, In r rs -> completes s r (time r)) /\
      time bait + total k (fun j => w j * time (link t j)) <= ρ * (first + total k (fun j => w j * (t j + lag))).

    Lemma bait_first : beats 1 2.
    Proof.
      apply against with (fun x => Rabs (x - 1) - 1).
      - apply route_intro; unfold slow; intros; piecewise.
      - split; simpl; piecewise.
      - intros j Hj. destruct (Hpassed j Hj) as [? _]. split; simpl; piecewise.
    Qed.

    Lemma bait_last τ : visits s bait τ -> beats (2 * τ + 1) 0.
    Proof.
      intros Hτ. assert (0 <= τ) by apply Hτ. apply against with (fun x => τ - Rabs (x - τ)).
      - apply route_intro; unfold slow; intros; piecewise.
      - split; simpl; piecewise.
      - intros j Hj. destruct (Hpassed j Hj) as (? & _ & Hbefore). specialize (Hbefore τ Hτ). split; simpl; piecewise.
    Qed.

    Lemma in_cone x : 0 < x -> - ((ρ - 2) * x) <= s x <= (ρ - 2) * x.
    Proof.
      intros Hx. destruct bait_first as (time & Htime & _). pose proof (ρ_range Hwins).
      assert (Rabs (s x) <= (ρ - 2) * x); [|piecewise].
      apply cone with time; auto using is_instance; [lra | apply Htime].
    Qed.

    Lemma gain_is_least j : (j < k)%nat -> gain j <= slope j * t j - behind j * u j.
    Proof.
      intros Hj. destruct (Hpassed j Hj) as (Ht & Hu & _). pose proof (in_cone _ Ht). pose proof (ρ_range Hwins).
      fold rs s in Hu. unfold gain. destruct (Rle_dec _ _).
      - assert (u j / (ρ - 1) * (ρ - 1) = u j) by (field; lra). assert (u j / (ρ - 1) <= t j); nra.
      - assert (u j / (3 - ρ) * (3 - ρ) = u j) by (field; lra). assert (t j <= u j / (3 - ρ)); nra.
    Qed.

    Section Ended.
      Variable τ : R.
      Hypotheses (Hτ : completes s bait τ) (Hended : (k < n)%nat -> τ - 1 <= u k).

      (** The cone keeps the server from request i until checkpoint i + m, or until it has been at the bait. *)
      Definition held_up j := 2 * t j - u j.
      Lemma completion_late i C : (i < k)%nat -> 0 < w i -> visits s (link t i) C ->
        t i + (if (i + m <? k)%nat then held_up (i + m) else τ + 1) <= C.
      Proof.
        intros Hi Hw [HC Hat]. simpl in HC, Hat. pose proof (ρ_range Hwins). pose proof is_route as Hs.
        destruct (leads Hwins i) as [|(_ & ? & ?)]; [lia | lra |].
        destruct (Hpassed i Hi) as (Ht & Hu & _). fold rs s in Hu.
        pose proof (in_cone _ Ht). pose proof (in_cone C ltac:(lra)). rewrite Hat in *.
        assert (u (i + m)%nat < C + t i) by nra.
        destruct (Nat.ltb_spec (i + m) k) as [Hlead|].
        - destruct (Hpassed _ Hlead) as (_ & Hu' & _). fold rs s in Hu'. unfold held_up.
          pose proof (route_slow s C (t (i + m)%nat) Hs). pose proof (route_slow s (t (i + m)%nat) C Hs). lra.
        - pose proof (checkpoints_ordered k (i + m) ltac:(lia)). specialize (Hended ltac:(lia)).
          destruct Hτ as [[_ Hbait] _]. simpl in Hbait.
          pose proof (route_slow s C τ Hs). pose proof (route_slow s τ C Hs). lra.
      Qed.

      Lemma surplus_is_least first lag : beats first lag ->
        total k gain + (τ + 1) * total k (fun j => w j - behind j) + τ <= ρ * (first + lag * total k w).
      Proof.
        intros (time & Htime & Hcost). assert (τ <= time bait) by apply Hτ, Htime, bait_released.
        pose proof (sum_shift m k (fun i => w i * (held_up (i + m) - (τ + 1)))) as Hshift. unfold total in *.
        assert (Honline_cost : sum (seq 0 k) (fun i =>
          w i * (t i + τ + 1) + 1 * (if (i + m <? k)%nat then w i * (held_up (i + m) - (τ + 1)) else 0))
          <= sum (seq 0 k) (fun i => w i * time (link t i))).
        { apply sum_le. intros i ?%in_seq.
          destruct (leads Hwins i) as [->|[Hw _]]; [lia | destruct (_ <? _)%nat; lra |].
          assert (Hin : In (link t i) rs) by (apply released_in; right; exists i; intuition lia).
          pose proof (completion_late i _ ltac:(lia) Hw (proj1 (Htime _ Hin))). destruct (_ <? _)%nat; nra. }
        rewrite sum_linear, Hshift, <- sum_linear in Honline_cost.
        match type of Honline_cost with sum _ ?f <= _ => set (least := f) in * end.
        enough (sum (seq 0 k) gain + (τ + 1) * sum (seq 0 k) (fun j => w j - behind j)
          + ρ * sum (seq 0 k) (fun j => w j * (t j + lag)) + - (ρ * lag) * sum (seq 0 k) w
          <= sum (seq 0 k) least) by lra.
        rewrite <- !sum_linear. apply sum_le. intros j ?%in_seq. pose proof (gain_is_least j ltac:(lia)) as Hgain.
        unfold least, held_up, slope, behind in *. destruct (Nat.leb_spec m j); [rewrite Nat.sub_add by lia|]; lra.
      Qed.

      Lemma ending_loses : False.
      Proof.
        pose proof (ρ_range Hwins). destruct Hτ as [Hvisit _]. pose proof Hvisit as [Hstart Hbait]. simpl in Hstart, Hbait.
        pose proof (route_reach s τ is_route Hstart). pose proof (in_cone τ ltac:(lra)).
        pose proof (surplus_is_least _ _ bait_first). pose proof (surplus_is_least _ _ (bait_last τ Hvisit)).
        destruct (Nat.eq_dec k 0) as [Hnone|].
        - destruct (starts_early Hwins) as (? & _ & ?). specialize (Hended ltac:(lia)). rewrite Hnone in Hended. nra.
        - destruct (Hpassed (k - 1)%nat) as (_ & Hu & Hbefore); [lia|]. fold rs s in Hu, Hbefore.
          pose proof (route_slow s _ _ is_route (Hbefore τ Hvisit)).
          destruct (surplus Hwins (k - 1) τ) as [Hmore|Hmore]; try lia; try lra;
            replace (S (k - 1)) with k in Hmore by lia; lra.
      Qed.
    End Ended.

    (** So the game cannot end here: the server passes one more checkpoint. *)
    Lemma goes_on : (k < n)%nat /\ exists t', passed t' (S k).
    Proof.
      destruct bait_first as (time & Htime & _). pose proof (Htime bait (bait_released t k)) as Hτ.
      set (τ := time bait) in *. destruct (classic ((k < n)%nat /\ u k < τ - 1)) as [[Hmore Hlate]|Hend].
      2: { exfalso. apply (ending_loses τ Hτ). intros. apply Rnot_lt_le. tauto. }
      split; auto. destruct Hτ as [[Hstart Hbait] Hfirst]. simpl in Hstart, Hbait.
      pose proof (checkpoint_positive k Hmore). pose proof is_route as Hs.
      destruct (time_of_checkpoint s τ (u k)) as (T & HT & Hat); auto; [lra|].
      pose proof (route_reach s T Hs (proj1 HT)).
      set (t' j := if (j <? k)%nat then t j else T). exists t'.
      assert (Hold : forall j, (j < k)%nat -> t' j = t j) by (intros j ?%Nat.ltb_lt; unfold t'; destruct (j <? k)%nat; easy).
      assert (Hnew : t' k = T) by (unfold t'; rewrite Nat.ltb_irrefl; auto).
      assert (Hsame : forall x, 0 <= x <= T -> alg (released t' (S k)) x = s x).
      { intros x ?. simpl. rewrite (released_same t t' k Hold). destruct (decide _); auto.
        apply unaware; auto; [apply instance_cons; [| |apply is_instance] |]; simpl; lra. }
      assert (Hall : forall j, (j < S k)%nat -> 0 < t' j <= T /\ t' j + s (t' j) = u j).
      { intros j ?. destruct (Nat.eq_dec j k) as [->|]; [rewrite Hnew; lra|]. rewrite Hold by lia.
        destruct (Hpassed j) as (? & Hu & _); [lia|]. fold rs s in Hu.
        pose proof (checkpoints_rise j k ltac:(lia)). pose proof (route_slow s T (t j) Hs). lra. }
      intros j [? ?]%Hall. rewrite Hsame by lra. repeat split; try lra.
      intros x [Hx Hthere]. simpl release in Hx. destruct (Rle_lt_dec T x); [lra|]. rewrite Hsame in Hthere by lra.
      specialize (Hfirst x (conj Hx Hthere)). lra.
    Qed.
  End Passed.

  Lemma no_such_algorithm : False.
  Proof.
    assert (Hall : forall k, (k <= n)%nat -> exists t, passed t k).
    { induction k; intros; [exists (fun _ => 0); intros j ?; lia|].
      destruct IHk as [t Ht]; [lia|]. apply (goes_on t k); auto; lia. }
    destruct (Hall n) as [t Ht]; auto. destruct (goes_on t n); auto; lia.
  Qed.
End Game.

Theorem chain_forces ρ m n u w : wins ρ m n u w -> forced ρ.
Proof. intros Hwins alg Honline. apply NNPP. exact (no_such_algorithm ρ m n u w alg Hwins Honline). Qed.

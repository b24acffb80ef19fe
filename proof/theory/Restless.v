(** Discount 1. A state is restless if from there every policy soon earns something, with a
    probability that has a positive lower bound. A policy that settles must leave such states
    for good. With [must_end], every state is restless. *)
From Dmdp Require Export Policies.

Section Restless.
  Context {m : model} (Hm : valid m) (undiscounted : gamma m = 1).
  Context {sigma : policy} (Hsigma : is_policy m sigma).
  Context {p : R} (Hp : least_probability m p).

  Definition restless s := eventually (fun k => forall h, p ^ k <= busy m sigma k h s).

  Lemma p_power k : 0 < p ^ k <= 1.
  Proof. apply power_bounds. destruct Hp. lra. Qed.

  Lemma restless_must_end s : must_end m = true -> restless s.
  Proof. intros H. apply always. intros k h. unfold busy. rewrite H. apply p_power. Qed.

  Lemma restless_step s : is_state m s -> must_end m = false ->
    (forall a, offers m s a -> Qeq_bool (reward a) 0 = true ->
      exists t, successor a t /\ restless t) ->
    restless s.
  Proof.
    unfold restless, busy. intros Hs -> H. apply eventually_succ.
    eapply eventually_mono.
    - apply (eventually_all (choices m s) (fun a k => forall h,
        p ^ S k <= if Qeq_bool (reward a) 0 then move a (earns sigma k h) else 1)).
      intros a Ha. destruct (Qeq_bool (reward a) 0) eqn:Hzero; [|apply always; intros; apply p_power].
      destruct (H a (conj Hs Ha) Hzero) as [t [Ht Hrestless]].
      apply (eventually_mono _ _ Hrestless). intros k Hk h. specialize (Hk h).
      apply Rle_trans with (p * earns sigma k h t); [destruct Hp; simpl; nra|].
      apply (proj2 Hp s); [easy| |easy]. intros t' Ht'.
      now apply (earns_bounds Hm Hsigma), (successor_state Hm s a).
    - intros k Hk h. apply (choice_at_least Hsigma); [easy|]. intros a _ [_ Ha]. now apply Hk.
  Qed.

  (** If [f] is positive only at restless states, its expectation ends up at or below 0. *)
  Theorem restless_fades (f : state -> R) s eps :
    (forall t, is_state m t -> 0 < f t -> restless t) ->
    is_state m s -> settles m sigma s -> 0 < eps ->
    eventually (fun n => after sigma n (fun _ => f) [] s <= eps).
  Proof.
    intros Hf Hs Hsettles Heps. destruct (bounded m f) as [b [Hb Hbound]].
    destruct (for_all_states m (fun t k => 0 < f t -> forall h, p ^ k <= busy m sigma k h t))
      as [k Hk].
    { intros t Ht. destruct (Rlt_dec 0 (f t)) as [Hpos|]; [|now apply always].
      now apply (eventually_mono _ _ (Hf t Ht Hpos)). }
    specialize (Hk k (le_n k)). pose proof (p_power k) as Hpk.
    set (c := b / p ^ k). assert (Hc : 0 < c) by now apply Rdiv_lt_0_compat.
    assert (c * p ^ k = b) by (unfold c; field; lra).
    apply (eventually_mono _ _ (Hsettles _ (Rdiv_lt_0_compat eps c Heps Hc))). intros n Hn.
    apply Rle_trans with (c * after sigma n (busy m sigma k) [] s).
    - rewrite <- after_scale. apply (after_le Hm Hsigma); [|easy]. intros h t Ht.
      destruct (Rlt_dec 0 (f t)) as [Hpos|Hneg].
      + specialize (Hk t Ht Hpos h). specialize (Hbound t Ht). nra.
      + enough (0 <= busy m sigma k h t) by nra.
        unfold busy. destruct must_end; [lra|now apply (earns_bounds Hm Hsigma)].
    - specialize (Hn k). assert (c * (eps / c) = eps) by (field; lra). nra.
  Qed.
End Restless.
Arguments restless : clear implicits.

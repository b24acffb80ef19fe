(** Discount 1: the rules [progress], [rest] and [doom]. Version 2 and the bounds each say where the
    policy rests, and which states are below. *)
From Dmdp Require Export Shape.

Definition rank_in (ranking : option (state -> N)) s := match ranking with Some f => f s | None => 0%N end.
Definition outranks ranking s t := (rank_in ranking t <? rank_in ranking s)%N.
Definition may_end a := less (row_sum (next a)) 1.

Section Rules.
  Variables (m : model) (c : certificate).
  Notation pi := (chosen m c).

  Definition alive s := is_state m s /\ marked c s = false.

  (** [progress]: the policy rests, may end, or may go down in rank. *)
  Definition check_progress (rests : state -> bool) s :=
    require (marked c s || rests s || may_end (pi s) || leads_to (pi s) (outranks (ranks c) s))
      NoProgress (AtAction s (pi s)).

  (** [rest]: no policy can earn 0 for ever among the states that may be worth less. *)
  Definition check_rest (below : state -> bool) s a :=
    let way_out t := negb (below t) || outranks (rest_ranks c) s t in
    require (negb (equal (reward a) 0) || negb (below s) || may_end a || leads_to a way_out)
      MayRest (AtAction s a).

  (** [doom]: an action may go down to a marked state of lower rank, or is trapped in its rank. *)
  Definition check_doom s a :=
    if negb (marked c s) || leads_to a (fun t => marked c t && outranks (ranks c) s t) then Pass tt else
    let outside t := negb (marked c t && (rank_in (ranks c) t =? rank_in (ranks c) s)%N) in
    require (negb (may_end a) && negb (leads_to a outside) && (must_end m || at_most (gain_of m a) 0))
      MayEscape (AtAction s a).
End Rules.

Section Checked.
  Context {m : model} {c : certificate}.
  Notation pi := (chosen m c).

  Lemma alive_decidable s : alive m c s \/ ~ alive m c s.
  Proof. unfold alive, is_state. destruct (marked c s); [right; now intros []|lia]. Qed.

  Lemma stays_alive : valid m -> check_shape m c = Pass tt ->
    forall s, alive m c s -> is_state m s /\ forall t, successor (pi s) t -> alive m c t.
  Proof.
    intros Hm Hshape s [Hs Hmarked]. split; [easy|]. intros t Ht.
    split; [now apply (successor_state Hm s (pi s)); [apply chosen_offered|]|].
    now apply (chosen_safe m c Hshape s).
  Qed.

  Lemma progress_checked rests : each_state m (check_progress m c rests) = Pass tt ->
    forall s, alive m c s -> rests s = true \/ mass (pi s) < 1 \/
      exists t, successor (pi s) t /\ (rank_in (ranks c) t < rank_in (ranks c) s)%N.
  Proof.
    intros Hpass s [H%(each_state_pass m _ Hpass)%require_pass Hmarked].
    unfold may_end in H. rewrite Hmarked in H. autorewrite with reals in H.
    destruct H as [[[|]|]|(t & ? & ?%N.ltb_lt)%leads_to_true]; [easy|eauto..].
  Qed.

  (** The checker may count more states as below than are. *)
  Lemma rest_checked (is_below : state -> Prop) below : (forall s, is_below s -> below s = true) ->
    each_action m (check_rest c below) = Pass tt -> rest_rule m is_below (rank_in (rest_ranks c)).
  Proof.
    intros Hcounts Hpass _ s a H%(each_action_pass m _ Hpass)%require_pass Hbelow Hzero.
    unfold equal, may_end in H. rewrite Hzero, (Hcounts s Hbelow) in H. cbn [negb orb] in H.
    autorewrite with reals in H.
    destruct H as [|(t & Ht & Hout%orb_true_iff)%leads_to_true]; [now left|right].
    exists t. split; [easy|]. destruct Hout as [Hout|?%N.ltb_lt]; [left|now right].
    intros H%Hcounts. now rewrite H in Hout.
  Qed.

  Lemma doom_checked : each_action m (check_doom m c) = Pass tt ->
    doom_rule m (marked c) (rank_in (ranks c)).
  Proof.
    intros Hpass s a H%(each_action_pass m _ Hpass) Hmarked. unfold check_doom, may_end in H.
    rewrite Hmarked in H. cbn [negb orb] in H. destruct leads_to eqn:Hlower in H.
    - apply leads_to_true in Hlower as (t & ? & [? ?%N.ltb_lt]%andb_true_iff). eauto.
    - right. passed. autorewrite with reals in H. destruct H as [[Hmass Hstays] Hgain].
      split; [easy|]. split; [|destruct Hgain; [congruence|easy]].
      intros t Ht. apply (proj1 (leads_to_false _ _) Hstays), negb_false_iff in Ht.
      now autorewrite with reals in Ht.
  Qed.
End Checked.

(** Backward induction in exact fractions, which decides what a schedule loses. *)
From Dmdp Require Export Backward Shape.

(** A number for each state, computed once. *)
Definition vector := table Q.
Definition compute m (f : state -> Q) : vector := tabulate (states m) (fun s => s) (fun s => Some (f s)).
Definition read (u : vector) s := match lookup u s with Some x => x | None => 0%Q end.

Lemma read_compute m f s : is_state m s -> read (compute m f) s = f s.
Proof. intros Hs%in_states. unfold read, compute. now rewrite lookup_own. Qed.

Definition in_stage {A} t (checked : result A) :=
  match checked with Fail why at_ => Fail why (AtStage t at_) | _ => checked end.

Lemma in_stage_pass {A} t (checked : result A) x : in_stage t checked = Pass x -> checked = Pass x.
Proof. now destruct checked. Qed.

Section Induction.
  (** What it costs to compute with a number. It decides only when the checker gives up. *)
  Variable words : Q -> N.
  Variables (p : staged) (pi : N -> state -> action) (claimed : claim).
  Notation m := (shared p).

  (** From [first_stage] on, the schedule is worth [own], and no rival more than [best]. *)
  Record tail := { first_stage : N; own : vector; best : vector; work_left : N }.

  Definition backup later a := add (gain_of m a) (discount m * dot (next a) (read later)).

  (** For [optimal], the schedule's own values must be the best. For [within], the best are computed. *)
  Definition best_at t (later : tail) now : result vector :=
    let here := stage p t in
    let advantage s a := sub (backup (best later) a) (read now s) in
    match claimed with
    | Optimal =>
        each_action here (fun s a => require (at_most (advantage s a) 0) MayGain (AtAction s a)) ;;
        Pass now
    | Within epsilon =>
        let lost := compute m (fun s => largest (choices here s) (advantage s)) in
        each_state m (fun s => require (at_most (read lost s) epsilon) LossTooLarge (AtState s)) ;;
        Pass (compute m (fun s => add (read now s) (read lost s)))
    end.

  (** Each number of the stage is taken to meet the longest value, with some words added for the operation. *)
  Definition stage_work t (later : tail) : N := (
    let of_row sum a := fold_left (fun sum '(_, x) => sum + words x) (next a) (sum + words (reward a)) in
    let size := fold_left (fun sum s => fold_left of_row (choices (stage p t) s) sum) (states m) 0 in
    let longest := fold_left (fun most s => N.max most (words (read (best later) s))) (states m) 0 in
    size * (32 + longest))%N.

  Definition step_back (checked : result tail) : result tail :=
    later <- checked ;;
    let t := N.pred (first_stage later) in
    let work := stage_work t later in
    require (work <=? work_left later)%N OverBudget Nowhere ;;
    let now := compute m (fun s => backup (own later) (pi t s)) in
    bound <- in_stage t (best_at t later now) ;;
    Pass {| first_stage := t; own := now; best := bound; work_left := work_left later - work |}.

  Definition backward budget : result tail :=
    let last := compute m (fun s => signed m (terminal_value p s)) in
    N.iter (horizon p) step_back
      (Pass {| first_stage := horizon p; own := last; best := last; work_left := budget |}).

  Hypothesis Hp : valid_stages p.
  Hypothesis pi_chooses : forall t s, In (pi t s) (choices (stage p t) s).

  Let reals u s := Q2R (read u s).
  Let schedule t := follow (pi t).

  Lemma real_backup later a : Q2R (backup later a) = q m (reals later) a.
  Proof. unfold backup. autorewrite with reals. now rewrite real_dot. Qed.

  Lemma best_at_sound t later now bound : best_at t later now = Pass bound ->
    (forall s a, offers (stage p t) s a -> q m (reals (best later)) a <= reals bound s) /\
    forall s, is_state m s -> reals bound s <= reals now s + allowed_loss claimed.
  Proof.
    unfold best_at. destruct claimed; intros [H [= <-]]%then_pass; cbn [allowed_loss]; split.
    - intros s a Ha%(each_action_pass _ _ H)%require_pass. autorewrite with reals in Ha.
      rewrite real_backup in Ha. unfold reals at 2. lra.
    - intros. lra.
    - intros s a [Hs Ha]. unfold reals at 2. rewrite !read_compute, real_add by easy.
      apply (largest_bounds _ (fun a => sub (backup (best later) a) (read now s))) in Ha.
      rewrite real_sub, real_backup in Ha. lra.
    - intros s Hs. pose proof (each_state_pass _ _ H s Hs) as Hlost%require_pass%at_most_true.
      unfold reals. rewrite read_compute, real_add by easy. lra.
  Qed.

  Let loses_little t := forall sigma h s, is_schedule p sigma -> is_state m s ->
    sign m * (worth p sigma t h s - worth p schedule t h s) <= allowed_loss claimed.
  Let is_tail t (x : tail) := first_stage x = t /\
    is_worth p schedule t (reals (own x)) /\ bounds_all p t (reals (best x)) /\
    forall t', (t <= t')%N -> is_stage p t' -> loses_little t'.

  Lemma step_back_sound t later now : is_stage p t -> is_tail (N.succ t) later ->
    step_back (Pass later) = Pass now -> is_tail t now.
  Proof.
    intros Ht (Hfirst & Hown & Hbest & Hloss). cbn [step_back]. rewrite Hfirst, N.pred_succ.
    destruct require; [|easy].
    set (u := compute _ _). destruct in_stage as [bound|] eqn:H; [intros [= <-]|easy].
    apply in_stage_pass, best_at_sound in H as [Hbound Hclose].
    apply (bound_back Hp t _ _ Ht Hbound) in Hbest.
    apply (worth_back Hp pi t _ (reals u) Ht (pi_chooses t)) in Hown.
    - do 3 (split; [easy|]). intros t' [Hlater| <-]%N.lt_eq_cases; [apply Hloss; lia|].
      intros _ sigma h s Hsigma Hs. specialize (Hbest sigma h s Hsigma Hs).
      specialize (Hown h s Hs). specialize (Hclose s Hs). fold schedule in Hown. lra.
    - intros s Hs. unfold reals at 1, u. now rewrite read_compute, real_backup.
  Qed.

  Theorem backward_sound budget x : backward budget = Pass x ->
    loses_at_most p (allowed_loss claimed) schedule /\ is_worth p schedule 0 (reals (own x)).
  Proof.
    unfold backward. set (start := Pass _).
    assert (H : forall n x, (n <= horizon p)%N -> N.iter n step_back start = Pass x -> is_tail (horizon p - n) x).
    { induction n as [|n IH] using N.peano_ind; intros y Hn.
      - intros [= <-]. rewrite N.sub_0_r.
        repeat split; [intros h s Hs|intros sigma h s _ Hs; right|unfold is_stage; lia];
          unfold reals; cbn [own best]; now rewrite worth_at_end, read_compute, real_signed.
      - rewrite N.iter_succ. destruct (N.iter n) as [later|]; [|easy]. apply step_back_sound; [unfold is_stage; lia|].
        replace (N.succ _) with (horizon p - n)%N by lia. apply IH; [lia|easy]. }
    intros Hx%H; [|lia]. rewrite N.sub_diag in Hx. destruct Hx as (_ & Hown & _ & Hloss).
    split; [split|easy].
    - intros t _. now apply follow_is_policy.
    - intros sigma t h s Hsigma Ht. apply Hloss; [lia|easy..].
  Qed.
End Induction.

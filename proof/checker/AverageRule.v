(** The long-run average: the margin rule. The exact rule is this with every state a leader of error 0.

    The classes and their errors are those of version 2, and are about the bias. A level is known by the
    class of its anchor, and level 0 is that of the exact gains. *)
From Dmdp Require Export AverageClaim Rule2.

(** Forms have two kinds of unknown: the bias of each class, and how far each level's gain is from the stated. *)
Definition bias_unknown k := unknown (N.double k).
Definition level_unknown l := unknown (N.succ_double l).
Definition by_unknown {A} (of_class of_level : N -> A) d :=
  if N.odd d then of_level (N.div2 d) else of_class (N.div2 d).

Section AverageRule.
  Variables (words : Q -> N) (p : timed) (ac : average_certificate).
  Notation m := (untimed p).
  Notation c := (biases ac).
  Notation pi := (chosen m c).

  Definition gain_at s := signed m (stated_gain ac s / denominator c).

  Variable table : table class_entry.
  Definition of_leader {A} (otherwise : A) (f : state -> A) k :=
    match lookup table k with Some x => f (leader x) | None => otherwise end.
  Definition class_gain := of_leader 0%Q gain_at.
  Definition gain_error :=
    of_leader 0%Q (fun s => match anchors ac s with Some x => x / denominator c | None => 0 end)%Q.
  Definition is_anchor := of_leader false (fun s => negb (absent (anchors ac s))).

  (** The next two searches need no proof, as the checks confirm all that they find. *)
  Definition find_levels : Result.table N :=
    let key s := hash (number (stated_gain ac s)) in
    let bucket t s := match lookup t (key s) with Some l => l | None => [] end in
    let enter t s := if absent (anchors ac s) then t else store t (key s) (s :: bucket t s) in
    let by_gain := fold_left enter (states m) empty in
    let anchor_of s := find (fun z => equal (stated_gain ac z) (stated_gain ac s)) (bucket by_gain s) in
    tabulate (states m) (class c)
      (fun s => if absent (leaders c s) then None else option_map (class c) (anchor_of s)).

  Definition find_reached : Result.table unit :=
    let visit '(todo, seen) := match todo with
      | [] => inr seen
      | k :: todo => if absent (lookup seen k)
          then inl (fold_left (fun todo '(t, _) => class c t :: todo) (of_leader [] (fun s => next (pi s)) k) todo,
                    store seen k tt)
          else inl (todo, seen)
      end in
    let start := fold_left (fun todo s => if absent (anchors ac s) then todo else class c s :: todo) (states m) [] in
    match repeat (2 ^ 62) visit (start, empty) with inl (_, seen) | inr seen => seen end.

  Section Found.
    Variables (level : N -> N) (reached : N -> bool).

    Definition center := by_unknown (v table) (fun _ => 0%Q).
    Definition radius := by_unknown (e table) gain_error.
    Definition range_here := range_of center radius.

    (** G, D(a), R(a), R_c and A(a). *)
    Definition gain_form k := plus (number (class_gain k)) (level_unknown (level k)).
    Definition drift_form s a := minus (weighted (next a) (fun t => gain_form (class c t))) (gain_form (class c s)).
    Definition charged_side s a :=
      plus (minus (number (gain_of m a)) (scale (duration p s a) (gain_form (class c s))))
        (weighted (next a) (fun t => bias_unknown (class c t))).
    Definition class_side := of_leader (number 0) (fun s => charged_side s (pi s)).
    Definition advantage_form s a := minus (charged_side s a) (bias_unknown (class c s)).

    (** The rest of [shape]: an anchor is a leader of error 0, and the only anchor of its gain. *)
    Definition check_anchor_entry s := match anchors ac s with
      | None => Pass tt
      | Some error =>
          let is_exact := match leaders c s with Some x => equal x 0 | None => false end in
          require (less 0 error && is_exact && (level (class c s) =? class c s)%N) BadAnchor (AtState s)
      end.

    (** [class]: that of version 2, and the states of a class have one gain. *)
    Definition check_class_gain s :=
      check_class m c table s ;;
      require (equal (gain_at s) (class_gain (class c s))) GainDiffers (AtState s).

    (** [gain]: no drift is above 0, and the policy's is 0. So it keeps its level. *)
    Definition check_drifts s :=
      let changes_level t := negb (level (class c t) =? level (class c s))%N in
      require (passes true (range_here (drift_form s (pi s))) && negb (leads_to (pi s) changes_level))
        GainChanges (AtAction s (pi s)) ;;
      each (choices m s) (fun a => require (passes false (range_here (drift_form s a))) GainRises (AtAction s a)).

    (** [anchor]: ρ_c <= τ_c ε wherever an anchor reaches. *)
    Definition check_reached s :=
      let k := class c s in
      let time := duration p s (pi s) in
      let ahead := dot (next (pi s)) (fun t => v table (class c t)) in
      let residual := sub (add (sub (gain_of m (pi s)) (time * class_gain k)) ahead) (v table k) in
      let is_closed := negb (leads_to (pi s) (fun t => negb (reached (class c t)))) in
      if absent (leaders c s) then Pass tt else
      require (if reached k then at_most (Qabs residual) (time * gain_error (level k)) && is_closed
               else negb (is_anchor k))
        AnchorTooTight (AtAction s (pi s)).

    (** [error]: but for an anchor's class, the range of R_c lies within v(c) ± e(c). *)
    Definition check_bias_error s :=
      let k := class c s in
      if absent (leaders c s) || is_anchor k then Pass tt else
      let r := range_here (class_side k) in
      require (at_most (sub (v table k) (e table k)) (low r) && at_most (high r) (add (v table k) (e table k)))
        ErrorTooSmall (AtAction s (pi s)).

    (** [advantage]: the action lowers the gain, or the range of A passes, or that of some F_k, where
        F_0 = A(a) - τ(a)/τ_c (R_c - x_c). *)
    Definition check_bias_advantage s a (memory : memory) :=
      let k := class c s in
      let tight := (name a =? name (pi s))%N in
      if negb tight && less (high (range_here (drift_form s a))) 0 then Pass memory else
      let A := advantage_form s a in
      if passes tight (range_here A) then Pass memory else
      let ratio := (duration p s a / of_leader 1 (fun l => duration p l (pi l)) k)%Q in
      decide center radius (by_unknown class_side level_unknown) (depth c) (by_unknown is_anchor (fun _ => false)) words
        {| form_of := minus A (scale ratio (minus (class_side k) (bias_unknown k))); tight := tight |}
        (AtAction s a) memory.
    Definition check_bias_advantages budget :=
      through (states m) (fun s => through (choices m s) (check_bias_advantage s))
        {| allowed := budget; shown := empty |}.

    Definition check_found budget : result Q :=
      each_state m (check_leader c table) ;;
      each_state m check_anchor_entry ;;
      each_state m check_class_gain ;;
      each_state m check_drifts ;;
      each_state m check_reached ;;
      each_state m check_bias_error ;;
      _ <- check_bias_advantages budget ;;
      Pass (largest (states m) (fun s => gain_error (level (class c s)))).
  End Found.

  Definition check_margins budget :=
    let levels := find_levels in
    let seen := find_reached in
    check_found (fun k => match lookup levels k with Some l => l | None => 0%N end)
      (fun k => negb (absent (lookup seen k))) budget.
End AverageRule.

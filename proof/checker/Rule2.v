(** The rule of version 2, as docs/certificate.md gives it. *)
From Dmdp Require Export Episodes Substitution.

(** A class other than 0, as its leader defines it. *)
Record class_entry := { leader : state; class_value : Q; class_error : Q; class_equation : form }.

Section Rule2.
  Variables (words : Q -> N) (m : model) (c : certificate).
  Notation pi := (chosen m c).

  Definition right_side a := plus (number (gain_of m a)) (scale (discount m) (spread c a)).
  Definition led_by s e :=
    {| leader := s; class_value := value_of m c s; class_error := e / denominator c;
       class_equation := right_side (pi s) |}.
  Definition class_table := tabulate (states m) (class c) (fun s => option_map (led_by s) (leaders c s)).

  Section Table.
    Variable table : table class_entry.

    Definition v k := match lookup table k with Some x => class_value x | None => 0%Q end.
    Definition e k := match lookup table k with Some x => class_error x | None => 0%Q end.
    Definition equation k := match lookup table k with Some x => class_equation x | None => number 0 end.
    Definition in_class_zero s := (class c s =? 0)%N.

    (** The rest of [shape]: each class other than 0 has exactly one leader. *)
    Definition check_leader s :=
      let entry := lookup table (class c s) in
      match leaders c s with
      | Some error =>
          let is_leader := match entry with Some x => (leader x =? s)%N | None => false end in
          require (negb (marked c s) && negb (in_class_zero s) && at_most 0 error && is_leader)
            BadLeader (AtState s)
      | None => require (marked c s || in_class_zero s || negb (absent entry)) NoLeader (AtState s)
      end.

    (** [class]: the states of a class have one value, and class 0 earns 0 and is never left. *)
    Definition check_class s :=
      if marked c s then Pass tt else
      let stays := equal (reward (pi s)) 0 && negb (leads_to (pi s) (fun t => negb (in_class_zero t))) in
      require (equal (value_of m c s) (v (class c s))) ClassDiffers (AtState s) ;;
      require (negb (in_class_zero s) || stays) LeavesClassZero (AtAction s (pi s)).

    (** [error]: the range of R_c lies within v(c) ± e(c). *)
    Definition check_error s :=
      if absent (leaders c s) then Pass tt else
      let k := class c s in
      let r := range_of v e (equation k) in
      require (at_most (sub (v k) (e k)) (low r) && at_most (high r) (add (v k) (e k)))
        ErrorTooSmall (AtAction s (pi s)).

    (** [advantage]: the range of G = R(a) - x_class(s) passes, or that of some F_k, where
        F_0 = R(a) - R_class(s). *)
    Definition check_advantage s a (memory : memory) :=
      if marked c s || negb (is_safe c a) then Pass memory else
      let tight := (name a =? name (pi s))%N in
      let R := right_side a in
      if passes tight (range_of v e (minus R (unknown (class c s)))) then Pass memory else
      decide v e equation (depth c) (fun _ => false) words
        {| form_of := minus R (equation (class c s)); tight := tight |} (AtAction s a) memory.
    Definition check_advantages budget :=
      through (states m) (fun s => through (choices m s) (check_advantage s))
        {| allowed := budget; shown := empty |}.

    (** At discount 1, the policy rests in class 0, and a state is below if v - e < 0. *)
    Definition resting s := in_class_zero s && negb (must_end m).
    Definition below s := marked c s || less (v (class c s)) (e (class c s)).
    Definition rest_matters := negb (must_end m) &&
      existsb (fun s => marked c s || existsb (fun a => less (gain_of m a) 0) (choices m s)) (states m).

    Definition check_episodes :=
      each_state m (check_progress m c resting) ;;
      (if rest_matters then each_action m (check_rest c below) else Pass tt) ;;
      each_action m (check_doom m c).

    Definition check_rules budget : result Q :=
      each_state m check_leader ;;
      each_state m check_class ;;
      each_state m check_error ;;
      (if undiscounted m then check_episodes else Pass tt) ;;
      _ <- check_advantages budget ;;
      Pass (largest (states m) (fun s => e (class c s))).
  End Table.

  Definition check_version2 budget := check_rules class_table budget.
End Rule2.

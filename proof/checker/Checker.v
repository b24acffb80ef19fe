(** The checker, and the theorem that what it accepts is true. *)
From Dmdp Require Import Sound1 Sound2.
From Dmdp Require Export Claim Result.

(** [words] and [budget] limit the work of substituting. [Pass] carries the error of the values. *)
Definition check (words : Q -> N) (budget : N) (m : model) (c : certificate) : result Q :=
  check_model m (initial c) ;;
  match version_of c with
  | Version1 =>
      require (negb (undiscounted m)) NeedsVersion2 Nowhere ;;
      check_shape m c ;;
      check_version1 m c
  | Version2 =>
      require (match claim_of c with Optimal => true | Within _ => false end) WithinInVersion2 Nowhere ;;
      check_shape m c ;;
      check_version2 words m c budget
  end.

Theorem check_sound : forall words budget m c bound,
  check words budget m c = Pass bound -> claim_is_true m c bound.
Proof.
  intros words budget m c bound [Hm%check_model_sound H]%then_pass. split; [easy|].
  destruct (version_of c) eqn:Hversion; passed.
  - apply version1_sound; try easy. now apply undiscounted_false, negb_true_iff.
  - apply (version2_sound words budget); try easy. now destruct (claim_of c).
Qed.

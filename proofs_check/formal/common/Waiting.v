(** Proofs that are trees, written depth first. Each step replaces the next waiting node by what it leaves
    of that node, and no node may wait at the end. *)
From Coq Require Import Bool List.
Import ListNotations.

Section Waiting.
Context {step node : Type} (left_by : step -> node -> option (list node)).

(** A format may limit what waits at once. *)
Variable allowed : list node -> bool.

Fixpoint leaves_nothing (steps : list step) (waiting : list node) : bool :=
  match steps, waiting with
  | [], [] => true
  | st :: later, n :: others =>
      match left_by st n with
      | Some parts => allowed waiting && leaves_nothing later (parts ++ others)
      | None => false
      end
  | _, _ => false
  end.

(** A node is [alive] if it holds a counterexample. No step may lose the last one. *)
Variable alive : node -> Prop.
Definition keeps : Prop := forall st n parts, left_by st n = Some parts -> alive n -> Exists alive parts.

Theorem leaves_nothing_sound :
  keeps -> forall steps waiting, leaves_nothing steps waiting = true -> ~ Exists alive waiting.
Proof.
  intros Keeps. induction steps as [|st later IH]; intros [|n others]; try discriminate.
  { now rewrite Exists_nil. }
  simpl. destruct (left_by st n) as [parts|] eqn:Step; [|discriminate].
  intros [_ Rest%IH]%andb_prop. rewrite Exists_app in Rest. intros [|]%Exists_cons; eauto.
Qed.

(** A step that leaves nothing if its test passes. *)
Definition closed_if (test : bool) : option (list node) := if test then Some [] else None.

Lemma closed_if_sound test n parts :
  (test = true -> ~ alive n) -> closed_if test = Some parts -> alive n -> Exists alive parts.
Proof. destruct test; [|discriminate]. intros Dead _ Alive. now destruct Dead. Qed.

End Waiting.

(** What a result says of the prophet: the exact value, or a low and a high number. *)
From Exactstoch Require Export common.Results common.ExpectedMax common.FixedPoint.

(** A chain whose probabilities are not negative, with every step rounded one way. *)
Definition rounded_chain (d : direction) (bits : nat) (steps : list (Q * Q)) : Z :=
  fold_right (fun '(g, p) later => of_Q d bits g + times_Q d later p)%Z 0%Z steps.

Lemma chain_rounded d bits steps : forallb (fun step => qleb 0 (snd step)) steps = true ->
  rounded d (fixed bits (rounded_chain d bits steps)) (chain steps 0).
Proof.
  induction steps as [|[g p] steps IH]; [destruct d; simpl; to_R; lra|]. intros [Sign Later%IH]%andb_prop.
  pose proof (of_Q_rounded d bits g). pose proof (times_Q_rounded d bits (rounded_chain d bits steps) p).
  destruct d; simpl in *; to_R; nra.
Qed.

(** The exact value can have millions of digits. So it is the last resort, after a much finer enclosure. *)
Definition prophet_between (Xs : list law) (low high : Q) : bool :=
  let steps := paying_steps (all_offers Xs) in
  let bits := (128 + Z.to_nat (Z.log2 (QDen low) + Z.log2 (QDen high)))%nat in
  negb (qeqb low high) && forallb (fun step => qleb 0 (snd step)) steps &&
  qleb low (to_Q bits (rounded_chain Down bits steps)) &&
    qleb (to_Q bits (rounded_chain Up bits steps)) high ||
  let p := qchain steps in qleb low p && qleb p high.

Lemma prophet_between_sound Xs low high : prophet_between Xs low high = true -> low <= qexpected_max Xs
  <= high.
Proof.
  unfold prophet_between, qexpected_max, qbest_paid. set (bits := (128 + _)%nat). clearbody bits.
  intros [[[[_ Signs]%andb_prop Low]%andb_prop High]%andb_prop|Exact]%orb_prop; to_R; [|lra].
  pose proof (chain_rounded Down bits _ Signs). pose proof (chain_rounded Up bits _ Signs). simpl in *. lra.
Qed.

Definition check_prophet (Xs : list law) (exact : option Q) (bounds : option (Q * Q)) : bool :=
  match exact with
  | Some p => qeqb (qexpected_max Xs) p && if_given bounds (fun '(low, high) => qleb low p && qleb p high)
  | None => if_given bounds (fun '(low, high) => prophet_between Xs low high)
  end.

Theorem check_prophet_sound Xs exact bounds : Forall is_law Xs -> Forall rising Xs ->
  check_prophet Xs exact bounds = true -> true_of_prophet Xs exact bounds.
Proof.
  intros Laws Rising Check. unfold true_of_prophet. rewrite <- Q2R_qexpected_max by assumption.
  destruct exact as [p|]; [apply andb_prop in Check as [->%qeqb_true Check]|]; (split; [congruence|]);
    intros low high ->; [simpl in Check; now to_R|now apply prophet_between_sound].
Qed.

(** Taking gambles out of a region. A variable with one gamble left becomes fixed. *)
From Exactstoch Require Export prophets.Regions.

(** How many of the gambles each variable has. *)
Definition counts (gs : list gamble) : map_to nat :=
  fold_right (fun g m => put (index g) (S (get_or 0%nat m (index g))) m) Empty gs.

Lemma counts_spec gs i : get_or 0%nat (counts gs) i = length (filter (fun g => index g =? i) gs).
Proof.
  induction gs as [|g gs IH]; [reflexivity|]. simpl. rewrite get_or_put.
  destruct (Nat.eqb_spec (index g) i) as [->|]; simpl; congruence.
Qed.

Lemma only_gamble gs g h :
  (get_or 0 (counts gs) (index g) <= 1)%nat -> In g gs -> In h gs -> index h = index g -> g = h.
Proof.
  rewrite counts_spec. intros Count InG InH Same%Nat.eqb_eq.
  assert (Both : incl [g; h] (filter (fun k => index k =? index g) gs)).
  { intros k [<-|[<-|[]]]; apply filter_In; auto using Nat.eqb_refl. }
  destruct (filter _ gs) as [|k [|]]; [now destruct (Both g (in_eq _ _))| |simpl in Count; lia].
  destruct (Both g) as [<-|[]], (Both h) as [<-|[]]; simpl; auto.
Qed.

Inductive fate := Dropped | StaysOpen | BecomesFixed.

Section Narrowing.
Variables (s : setting) (fate_of : gamble -> fate).

(** [all_miss] is the probability that the gambles which became fixed above these rows miss.
    A row that goes hands its width to the open row above it, or to [settled]. *)
Fixpoint narrowed (all_miss : Z) (rs : list row) (already_fixed : list gamble) : region :=
  match rs with
  | [] => {| settled := 0; rows := []; fixed_gambles := already_fixed |}
  | (g, width) :: lower =>
      let f := fate_of g in
      let m := match f with BecomesFixed => times_Q Down all_miss (miss g) | _ => all_miss end in
      let r := narrowed m lower already_fixed in
      let here := (times Down (precision s) width m + settled r)%Z in
      match f with
      | Dropped => {| settled := here; rows := rows r; fixed_gambles := fixed_gambles r |}
      | StaysOpen => {| settled := 0; rows := (g, here) :: rows r; fixed_gambles := fixed_gambles r |}
      | BecomesFixed => {| settled := here; rows := rows r; fixed_gambles := g :: fixed_gambles r |}
      end
  end.

Definition stays_open (g : gamble) : bool := match fate_of g with StaysOpen => true | _ => false end.
Definition becomes_fixed (g : gamble) : bool := match fate_of g with BecomesFixed => true | _ => false end.

Lemma narrowed_gambles rs old : forall m,
  open (narrowed m rs old) = filter stays_open (map fst rs) /\
  fixed_gambles (narrowed m rs old) = filter becomes_fixed (map fst rs) ++ old.
Proof.
  unfold open, stays_open, becomes_fixed. induction rs as [|[g w] rs IH]; intros m; [easy|]. simpl.
  destruct (fate_of g); simpl; edestruct IH as [-> ->]; auto.
Qed.

Definition fate_agrees (chosen : list gamble) (g : gamble) : Prop :=
  match fate_of g with
  | Dropped => picked chosen g = false
  | StaysOpen => True
  | BecomesFixed => picked chosen g = true
  end.

Lemma picks_narrowed chosen gs : Forall (fate_agrees chosen) gs ->
  Permutation (filter (picked chosen) gs)
              (filter (picked chosen) (filter stays_open gs) ++ filter becomes_fixed gs).
Proof.
  induction 1 as [|g gs Agrees _ IH]; [constructor|]. cbn [filter].
  unfold fate_agrees in Agrees. unfold stays_open at 1, becomes_fixed at 1.
  destruct (fate_of g); simpl; destruct (picked chosen g); simpl; auto using Permutation_cons_app; easy.
Qed.

Lemma narrowed_loss chosen rs old : Forall (valid_row s) rs -> Forall (fate_agrees chosen) (map fst rs) ->
  forall m, (0 <= m)%Z -> let r := narrowed m rs old in
  Forall (valid_row s) (rows r) /\ (0 <= settled r)%Z /\
  fixed (precision s) (settled r) + loss s chosen (rows r) <= fixed (precision s) m * loss s chosen rs.
Proof.
  induction 1 as [|[g w] rs [Valid Width] Rest IH]; simpl in *;
    [intros; repeat split; auto; [lia|to_R; lra]|].
  intros [Agrees Others]%Forall_cons_iff m Sign. unfold fate_agrees in Agrees.
  set (m' := match fate_of g with BecomesFixed => _ | _ => m end).
  assert (Sign' : (0 <= m')%Z) by (unfold m'; destruct (fate_of g); auto; apply times_Q_nonneg, Valid; auto).
  destruct (IH Others m' Sign') as (Rows & Settled & Loss). set (r := narrowed m' rs old) in *.
  pose proof (times_nonneg Down (precision s) w m' Width Sign').
  pose proof (times_rounded Down (precision s) (precision s) w m') as Here. simpl in Here.
  unfold m' in *. destruct (fate_of g); simpl; (split; [|split; [lia|]]); auto; to_R.
  - unfold factor. rewrite Agrees. lra.
  - constructor; auto. split; simpl; [assumption|lia].
  - pose proof (factor_nonneg s chosen g Valid). clear - H0 Here Loss. nra.
  - unfold factor. rewrite Agrees. pose proof (times_Q_rounded Down (precision s) m (miss g)) as Miss.
    simpl in Miss.
    pose proof (loss_nonneg s chosen rs Rest) as Later. apply (fixed_nonneg (precision s)) in Width.
    clear - Miss Later Width Here Loss. nra.
Qed.

End Narrowing.

Definition kept (dropped : gamble -> bool) (r : region) : list gamble :=
  filter (fun g => negb (dropped g)) (open r).

Definition fate_by (dropped : gamble -> bool) (left : map_to nat) (g : gamble) : fate :=
  if dropped g then Dropped else if 1 <? get_or 0%nat left (index g) then StaysOpen else BecomesFixed.

Definition without (s : setting) (dropped : gamble -> bool) (r : region) : region :=
  let n := narrowed s (fate_by dropped (counts (kept dropped r))) (one (precision s)) (rows r)
    (fixed_gambles r) in
  {| settled := settled r + settled n; rows := rows n; fixed_gambles := fixed_gambles n |}.

Lemma in_kept dropped r g : In g (kept dropped r) <-> In g (open r) /\ dropped g = false.
Proof. unfold kept. now rewrite filter_In, negb_true_iff. Qed.

Theorem without_holds s chosen dropped r : holds s chosen r ->
  (forall g, In g (open r) -> In g chosen -> dropped g = false) -> holds s chosen (without s dropped r).
Proof.
  intros [Rows Fixed Distinct Picks Present Loses] Avoids. unfold without. set (fate_of := fate_by _ _).
  assert (Agrees : Forall (fate_agrees fate_of chosen) (open r)).
  { apply Forall_forall. intros g Open. unfold fate_agrees, fate_of, fate_by. destruct (dropped g) eqn:Drop.
    - apply not_true_is_false. intros Chosen%picked_iff. rewrite Avoids in Drop; easy.
    - destruct (Nat.ltb_spec 1 (get_or 0%nat (counts (kept dropped r)) (index g))) as [|Single]; [easy|].
      destruct (Picks g Open) as (h & ? & ? & Owner). apply picked_iff.
      rewrite (only_gamble _ g h Single); rewrite ?in_kept; auto. unfold index. now rewrite Owner. }
  destruct (narrowed_loss s fate_of chosen _ (fixed_gambles r) Rows Agrees (one (precision s)))
    as (Rows' & _ & Loss).
  { apply Z.lt_le_incl, one_pos. }
  destruct (narrowed_gambles s fate_of (rows r) (fixed_gambles r) (one (precision s))) as [Open' Fixed'].
  split; unfold open in *; cbn [rows settled fixed_gambles]; rewrite ?Open', ?Fixed'; auto using NoDup_filter.
  - apply Forall_app. split; [|assumption]. apply (incl_Forall (incl_filter _ _)), Forall_map.
    revert Rows. apply Forall_impl. now intros ? [].
  - intros g [(h & ? & ? & Owner)%Picks Stays]%filter_In. exists h. rewrite filter_In. repeat split; auto.
    unfold stays_open, fate_of, fate_by, index in *. rewrite Owner, (Avoids h) by assumption.
    now destruct (dropped g).
  - rewrite app_assoc, <- picks_narrowed; assumption.
  - autorewrite with to_R in *. lra.
Qed.

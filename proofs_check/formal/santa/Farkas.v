(** The rule "farkas". At any prices of the rows, the free jobs of a solution earn what the needs cost.

    The slack is what they would have to spare if each earned its most. No solution has a negative slack,
    or puts a job where it gives up more than the slack. *)
From Exactstoch Require Export santa.Node.

Fixpoint priced (prices : list nat) (v : list Z) : Z :=
  match prices with [] => 0 | price :: others => Z.of_nat price * hd 0 v + priced others (tl v) end.
Fixpoint cost (prices : list (list nat)) (x : matrix) : Z :=
  match prices with [] => 0 | here :: others => priced here (hd [] x) + cost others (tl x) end.

Lemma priced_nil prices : priced prices [] = 0.
Proof. induction prices; simpl; lia. Qed.

Lemma priced_less prices : forall u v, priced prices (less u v) = priced prices u - priced prices v.
Proof. induction prices as [|c prices IH]; intros u [|b v]; simpl; rewrite ?IH, ?priced_nil; lia. Qed.

Lemma cost_take_off v prices :
  forall x i, cost prices (take_off x i v) = cost prices x - priced (nth i prices []) v.
Proof. induction prices as [|here prices IH]; intros x [|i]; simpl; rewrite ?IH, ?priced_less; lia. Qed.

Lemma priced_nonpos prices : forall v, (forall r, nth r v 0 <= 0) -> priced prices v <= 0.
Proof.
  induction prices as [|c prices IH]; intros [|a v] Signs; simpl; rewrite ?priced_nil; try lia.
  pose proof (Signs 0%nat). pose proof (IH v (fun r => Signs (S r))). simpl in *. nia.
Qed.

Lemma cost_of_nothing prices : forall x, (forall i r, cell x i r <= 0) -> cost prices x <= 0.
Proof.
  induction prices as [|here prices IH]; intros x Signs; simpl; [lia|]. apply Z.add_nonpos_nonpos.
  - apply priced_nonpos. destruct x; apply (Signs 0%nat).
  - apply IH. intros i. destruct x; [apply (Signs i)|apply (Signs (S i))].
Qed.

Section Prices.
Variable prices : list (list nat).

Definition earning (j : free_job) (i : nat) : Z := priced (nth i prices []) (nth i (rows_entries j) []).
Definition most (j : free_job) : Z :=
  let earnings := map (earning j) (options j) in fold_right Z.max (hd 0 earnings) earnings.
Definition slack (n : node) : Z := zsum most (free n) - cost prices (needs n).

Lemma earning_at_most j i : In i (options j) -> earning j i <= most j.
Proof.
  unfold most. generalize (hd 0 (map (earning j) (options j))). intros first.
  induction (options j) as [|k others IH]; [easy|]. simpl. intros [->|?%IH]; lia.
Qed.

Lemma earns_the_cost p : forall x, meets x p -> cost prices x <= zsum (fun a => earning (fst a) (snd a)) p.
Proof.
  induction p as [|[j i] p IH]; intros x; [apply cost_of_nothing|].
  intros Rest%meets_place_at%IH. unfold place_at in Rest. rewrite cost_take_off in Rest. unfold earning in *.
  simpl. lia.
Qed.

Lemma within_slack n p :
  solves n p -> 0 <= slack n /\ forall j i, In (j, i) p -> most j - slack n <= earning j i.
Proof.
  intros [All Options Meets%earns_the_cost]. unfold slack. rewrite <- (zsum_perm _ _ _ All).
  set (spare := zsum most (map fst p) - zsum (fun a => earning (fst a) (snd a)) p).
  enough (H : 0 <= spare /\ forall j i, In (j, i) p -> most j - earning j i <= spare).
  { split; [lia|]. intros j i ?%H. lia. }
  unfold spare. clear - Options. induction p as [|[j i] p IH]; [easy|].
  destruct IH as [Sign Each]; [simpl in *; auto|].
  pose proof (earning_at_most j i (Options _ _ (in_eq _ _))). simpl. split; [lia|].
  intros h k [[= <- <-]|?%Each]; lia.
Qed.

(** What is left of the node: nothing, or the node with fewer options. *)
Definition apply_prices (n : node) : list node :=
  let spare := slack n in
  let affordable j := let least := most j - spare in filter (fun i => least <=? earning j i) (options j) in
  if spare <? 0 then [] else [restrict affordable (needs n) (free n)].

Theorem apply_prices_sound n : solvable n -> Exists solvable (apply_prices n).
Proof.
  intros [p Solves]. destruct (within_slack n p Solves) as [Sign Each]. unfold apply_prices.
  destruct (Z.ltb_spec (slack n) 0); [lia|left]. apply (restrict_solvable _ _ p Solves).
  intros j i Placed. apply filter_In. split; [now apply Solves|now apply Z.leb_le, Each].
Qed.

End Prices.

(** A step lists the prices of all rows, place after place. *)
Fixpoint by_place (x : matrix) (prices : list nat) : list (list nat) :=
  match x with
  | [] => []
  | v :: others => firstn (length v) prices :: by_place others (skipn (length v) prices)
  end.

Definition farkas (prices : list nat) (n : node) : option (list node) :=
  if (length prices =? length (concat (needs n)))%nat
  then Some (apply_prices (by_place (needs n) prices) n) else None.

Theorem farkas_sound prices n parts : farkas prices n = Some parts -> solvable n -> Exists solvable parts.
Proof. unfold farkas. destruct (_ =? _)%nat; intros [= <-]. apply apply_prices_sound. Qed.

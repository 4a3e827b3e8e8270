import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { graphql } from '../data/api';
import { PAGE, RANGE_CHECK, type Page, type RangeCheck } from '../data/types';
import { Form, type Values } from '../parts/form';
import { Card, Table } from '../parts/marks';
import { TRIP_ARGUMENTS, TRIP_VARIABLES, TripFields, Verdict } from '../parts/range';

interface Answer {
  vehicle: { id: string; name: string | null };
  check: RangeCheck | null;
  unknownReason: string | null;
}

const QUERY = `query ($fleetId: ID, $after: String, ${TRIP_VARIABLES}) { page: fleetRangeCheck(fleetId: $fleetId, after: $after, ${TRIP_ARGUMENTS}) { ${PAGE} nodes { vehicle { id name } unknownReason check { ${RANGE_CHECK} } } } }`;

export function FleetRange({ fleetId }: { fleetId: string | null }): JSX.Element {
  const [answers, setAnswers] = useState<Answer[]>();
  const check = async (trip: Values): Promise<void> => {
    const all: Answer[] = [];
    for (let after: string | null = null, hasMore = true; hasMore;) {
      const { page }: { page: Page<Answer> } = await graphql(QUERY, { ...trip, fleetId, after });
      all.push(...page.nodes);
      [after, hasMore] = [page.pageInfo.endCursor, page.pageInfo.hasNextPage];
    }
    setAnswers(all.sort((a, b) => (a.check?.probability ?? -1) - (b.check?.probability ?? -1)));
  };
  return (
    <Card title="Which vehicles can do this route?">
      <Form action="Check the fleet" onSubmit={check}>
        <TripFields />
      </Form>
      {answers?.length === 0 && (
        <p role="status">
          There are no vehicles yet. Put packs into vehicles under <a href="#/settings/packs">Settings</a>.
        </p>
      )}
      {Boolean(answers?.length) && (
        <>
          <p role="status">
            <strong>
              {answers?.filter((answer) => answer.check?.feasible).length} of {answers?.length}
            </strong>{' '}
            vehicles can.
          </p>
          <Table heads={['Vehicle', 'Will it make it?']}>
            {answers?.map((answer) => (
              <tr key={answer.vehicle.id}>
                <td>{answer.vehicle.name ?? answer.vehicle.id}</td>
                <td class="wrap">
                  <Verdict {...answer} />
                </td>
              </tr>
            ))}
          </Table>
        </>
      )}
    </Card>
  );
}

import type { JSX } from 'preact';
import { PackTypeDocument, PackTypesDocument, type Role, type TypeHeadingFragment } from '../data/generated/operations';
import { useQuery } from '../data/use-query';
import { Loaded } from '../parts/loaded';
import { Card, NothingHere, Table } from '../parts/marks';
import { AGE_AXES, measuredPeers, PeerPlot, usualAxis, type AgeAxis } from '../parts/peer-plot';
import { linkTo, withQuery, type Route } from '../route';
import { TypeHabits } from './type-habits';
import { TypeVersions } from './type-versions';

const REFRESH_MS = 10_000;
const AXES = Object.keys(AGE_AXES) as AgeAxis[];

const sizeOf = ({ spec }: TypeHeadingFragment): string =>
  `${spec.cellsInSeries} × ${spec.chemistry}, ${spec.capacityAh} Ah`;

export const Types = (): JSX.Element => (
  <Loaded result={useQuery(PackTypesDocument, {})}>
    {({ packTypes }) => (
      <>
        <h1>Types</h1>
        <Card title="Pack types">
          {packTypes.length === 0 ? (
            <p>
              Packs of one type can teach it their cells, and be compared. Add a type under{' '}
              <a href="#/settings/packs">Settings</a>.
            </p>
          ) : (
            <Table heads={['Type', 'Name', 'Spec', 'Model']}>
              {packTypes.map((type) => (
                <tr key={type.id}>
                  <td>
                    <a href={linkTo('types', type.id)}>{type.id}</a>
                  </td>
                  <td>{type.name}</td>
                  <td>{sizeOf(type)}</td>
                  <td>
                    {type.modelVersion ? `Version ${type.modelVersion}` : type.spec.hasCellModel ? 'Its own' : 'Stock'}
                  </td>
                </tr>
              ))}
            </Table>
          )}
        </Card>
      </>
    )}
  </Loaded>
);

export function PackType({ id, route, role }: { id: string; route: Route; role: Role }): JSX.Element {
  const result = useQuery(PackTypeDocument, { id }, REFRESH_MS);
  return (
    <Loaded result={result}>
      {({ packType: type, packs }) => {
        if (!type)
          return (
            <NothingHere title={id}>
              There is no such pack type. <a href="#/types">Back to the types</a>
            </NothingHere>
          );
        const peers = measuredPeers(packs.nodes);
        const axis = AXES.find((each) => each === route.query.get('by')) ?? usualAxis(peers);
        return (
          <>
            <div class="row centred">
              <h1>{id}</h1>
              <span class="quiet">
                {[
                  type.name,
                  sizeOf(type),
                  `${peers.length} of ${packs.totalCount} packs shown, those with a measured health`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </span>
            </div>
            <Card title="Health among peers">
              <nav aria-label="Plot against">
                {AXES.map((each) => (
                  <a key={each} href={withQuery(route, { by: each })} aria-current={each === axis ? 'page' : undefined}>
                    {AGE_AXES[each]}
                  </a>
                ))}
              </nav>
              <PeerPlot peers={peers} band={type.healthBand} axis={axis} />
            </Card>
            {peers.length > 0 && <TypeHabits peers={peers} usual={type.habits} />}
            <TypeVersions id={id} mayEdit={role !== 'OPERATOR'} onChange={result.reload} />
          </>
        );
      }}
    </Loaded>
  );
}
